/** The bytes of a live source, as they arrive. Both kinds end quietly when `signal` aborts. */
import { Emitter, when } from '../../base/emitter.ts';

/** A WebSocket cannot be told to wait, so its messages are queued up to this size. */
const MAX_QUEUED_BYTES = 64 << 20;
const NORMAL_CLOSES = [1000, 1001, 1005];
export const LINE_END = Uint8Array.of(10);

async function* responseChunks(url: URL, signal: AbortSignal): AsyncGenerator<Uint8Array[]> {
  const response = await fetch(url, { signal, cache: 'no-store' }).catch(() => {
    throw new Error('its server cannot be reached, or does not allow this page (CORS)');
  });
  if (!response.ok || !response.body) throw new Error(`its server answered ${response.status}`);
  for (const reader = response.body.getReader(); ;) {
    const { done, value } = await reader.read().catch(() => {
      throw new Error('the connection was lost');
    });
    yield [value ?? LINE_END];
    if (done) return;
  }
}

/** Each message holds whole lines. */
async function* socketChunks(url: URL, signal: AbortSignal): AsyncGenerator<Uint8Array[]> {
  const socket = Object.assign(new WebSocket(url), { binaryType: 'arraybuffer' });
  const changed = new Emitter();
  const queue: Uint8Array[] = [];
  let queuedBytes = 0;
  let ending: { fault?: string } | undefined;
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
    if (ending) return;
    const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data);
    queue.push(bytes, ...(bytes.at(-1) === LINE_END[0] ? [] : [LINE_END]));
    queuedBytes += bytes.length;
    if (queuedBytes > MAX_QUEUED_BYTES) ending = { fault: 'it sends faster than it can be read' };
    changed.emit();
  };
  socket.onclose = ({ code }): void => {
    ending ??= NORMAL_CLOSES.includes(code) ? {} : { fault: 'the connection failed or was lost' };
    changed.emit();
  };
  try {
    while (queue.length > 0 || !ending) {
      await when(() => queue.length > 0 || Boolean(ending), [changed], signal);
      queuedBytes = 0;
      yield queue.splice(0);
    }
    if (ending.fault) throw new Error(ending.fault);
  } finally {
    socket.close();
  }
}

export async function* chunksOf(url: URL, signal: AbortSignal): AsyncGenerator<Uint8Array[]> {
  try {
    yield* url.protocol.startsWith('ws') ? socketChunks(url, signal) : responseChunks(url, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
