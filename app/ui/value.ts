import { useSubscription } from './hooks.ts';

/** A value outside any component, which components can follow. */
export class Value<T> {
  readonly #listeners = new Set<() => void>();
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get(): T {
    return this.#value;
  }

  set(value: T): void {
    if (value === this.#value) return;
    this.#value = value;
    for (const listener of [...this.#listeners]) listener();
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }
}

export function useValue<T>(value: Value<T>): T {
  useSubscription(value, (listener) => value.subscribe(listener));
  return value.get();
}

/** The props that tie a field to a value. */
export const useBound = <T>(own: Value<T>): { value: T; onChange(value: T): void } => ({
  value: useValue(own),
  onChange: (value) => own.set(value),
});
