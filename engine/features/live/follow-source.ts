/** A live scan that is fed by a server. */
import { errorInFile } from '../../base/scan-error.ts';
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { openLive } from './live-scan.ts';
import type { LiveOptions } from './live-scan.ts';
import { chunksOf } from './source-chunks.ts';
import type { LinesState } from './worker/parse-lines.ts';

/** A source that `followSource` reads. */
export interface FollowedSource {
  readonly dataset: Dataset;
  /**
   * Resolves once the source has ended or was stopped, and its points are cached. After a bad line
   * or a lost connection the points so far are cached too, and then it rejects.
   */
  readonly ended: Promise<Dataset>;
  /** Disconnects, and keeps the points so far. */
  stop(): void;
}

/** Reads lines of `x y z` from a WebSocket, or from an HTTP response that goes on. */
export function followSource(
  viewer: Viewer,
  address: string,
  options: LiveOptions = {},
): FollowedSource {
  if (!/^(wss?|https?):/i.test(address) || !URL.canParse(address))
    throw new TypeError('The address must begin with wss://, ws://, https:// or http://.');
  const url = new URL(address);
  const { pool } = coreOf(viewer).scene;
  const live = openLive(viewer, { ...options, name: options.name ?? `Live from ${url.host}` });
  const dataset = live.dataset as SceneDataset;
  const controller = new AbortController();

  async function read(): Promise<void> {
    const { signal } = dataset;
    let state: LinesState = { lines: 0 };
    for await (const chunks of chunksOf(url, AbortSignal.any([controller.signal, signal]))) {
      const parsed = await pool.run(
        'live.parseLines',
        { state, chunks },
        { rank: 'build', order: -1, signal },
      );
      if (parsed.positions.length > 0) await live.append(parsed.positions, parsed.attributes);
      if (parsed.fault) throw new Error(parsed.fault);
      state = parsed.state as LinesState;
    }
  }

  async function follow(): Promise<Dataset> {
    try {
      await read();
    } catch (cause) {
      dataset.signal.throwIfAborted();
      const error = errorInFile(dataset.name, cause);
      controller.abort();
      await live.end().catch(() => {});
      dataset.update({ error });
      throw error;
    }
    return live.end();
  }

  const ended = follow();
  // The dataset shows the error, so a caller need not wait for the end.
  ended.catch(() => {});
  return { dataset, ended, stop: () => controller.abort() };
}
