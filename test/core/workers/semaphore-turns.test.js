import { expect, test } from 'vitest';
import { Semaphore } from '../../../scheduler/semaphore.ts';

test('waiting work goes by its turn at the moment that there is room, and then by arrival', async () => {
  const semaphore = new Semaphore(1);
  const { signal } = new AbortController();
  const turns = { a: 0, b: 1, c: Infinity, d: 2, e: 2 };
  const order = [];
  const work = (name) => async () => {
    order.push(name);
    turns.b = 3;
  };
  await Promise.all(
    Object.keys(turns).map((name) => semaphore.pass(1, signal, work(name), () => turns[name])),
  );
  expect(order.join('')).toBe('adebc');
});
