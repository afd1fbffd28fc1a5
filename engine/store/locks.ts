/** Web Locks, which end with their tab. Plain HTTP has none, and a sandboxed frame refuses them. */

/** Runs `work` under the lock, or without one where there are none. `held` says which. */
export async function withLock<T>(
  name: string,
  options: LockOptions,
  work: (held: boolean) => Promise<T>,
): Promise<T> {
  let entered = false;
  try {
    return await navigator.locks.request(`stillpoint:${name}`, options, (lock) => {
      entered = true;
      if (!lock) throw new DOMException('The lock is taken.', 'LockTakenError');
      return work(true);
    });
  } catch (error) {
    if (entered) throw error;
    options.signal?.throwIfAborted();
    return work(false);
  }
}

/** Like `withLock`, but does nothing if somebody has the lock. */
export async function ifUnlocked(
  name: string,
  work: (held: boolean) => Promise<void>,
): Promise<void> {
  try {
    await withLock(name, { ifAvailable: true }, work);
  } catch (error) {
    if ((error as Error).name !== 'LockTakenError') throw error;
  }
}
