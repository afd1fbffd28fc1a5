/** Lets work through up to a total weight at a time: by least `turn`, and then in order of arrival. */
export class Semaphore {
  readonly #waiting: { weight: number; turn: () => number; enter: () => void }[] = [];
  #free: number;

  constructor(capacity: number) {
    this.#free = capacity;
  }

  async pass<T>(
    weight: number,
    signal: AbortSignal,
    work: () => Promise<T>,
    turn = (): number => 0,
  ): Promise<T> {
    signal.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.splice(this.#waiting.indexOf(waiter), 1);
        reject(signal.reason);
        this.#advance();
      };
      const enter = (): void => {
        signal.removeEventListener('abort', leave);
        resolve();
      };
      const waiter = { weight, turn, enter };
      signal.addEventListener('abort', leave);
      this.#waiting.push(waiter);
      this.#advance();
    });
    try {
      return await work();
    } finally {
      this.#free += weight;
      this.#advance();
    }
  }

  #advance(): void {
    while (this.#waiting.some(({ weight }) => weight <= this.#free)) {
      const turns = this.#waiting.map(({ turn }) => turn());
      const next = turns.reduce((best, turn, index) => (turn < turns[best] ? index : best), 0);
      if (this.#waiting[next].weight > this.#free) return;
      const [{ weight, enter }] = this.#waiting.splice(next, 1);
      this.#free -= weight;
      enter();
    }
  }
}
