/**
 * Calls `work` for each index below `count`, in order, at most `width` at a time.
 * After a failure nothing new starts, and the promise rejects once the rest have ended, so the
 * caller can clean up with nothing still writing.
 */
export async function inParallel(
  count: number,
  width: number,
  work: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const errors: unknown[] = [];
  async function lane(): Promise<void> {
    while (next < count && errors.length === 0) {
      try {
        await work(next++);
      } catch (error) {
        errors.push(error);
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(width, count) }, lane));
  if (errors.length > 0) throw errors[0];
}

/** The same for a list. The results are in its order. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  width: number,
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  await inParallel(items.length, width, async (at) => (results[at] = await work(items[at], at)));
  return results;
}
