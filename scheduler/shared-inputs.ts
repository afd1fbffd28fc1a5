import type { SharedField } from './messages.ts';

const REMEMBERED_VALUES = 64;

const keys = new WeakMap<object, number>();
let nextKey = 1;

/** Tracks which large, immutable inputs one worker already holds, so each is cloned only once. */
export class SharedInputs {
  /** Least recently used first. */
  readonly #held = new Set<number>();

  /** Splits `fields` off `input`, and lists the values that the worker may now drop. */
  split(
    input: object,
    fields: readonly string[],
  ): { input: object; shared: SharedField[]; forgotten: number[] } {
    const rest: Record<string, unknown> = { ...input };
    const shared: SharedField[] = [];
    for (const field of fields) {
      const value = rest[field];
      if (typeof value !== 'object' || value === null) continue;
      if (!keys.has(value)) keys.set(value, nextKey++);
      const key = keys.get(value)!;
      shared.push(this.#held.delete(key) ? { field, key } : { field, key, value });
      this.#held.add(key);
      delete rest[field];
    }
    const forgotten = [...this.#held].slice(0, -REMEMBERED_VALUES);
    for (const key of forgotten) this.#held.delete(key);
    return { input: rest, shared, forgotten };
  }

  /** Forgets everything, and returns the keys for the worker to drop. */
  clear(): number[] {
    const forgotten = [...this.#held];
    this.#held.clear();
    return forgotten;
  }
}
