/** Tells listeners why a stage cannot draw, and ends the waits for pictures that will not come. */
import { Emitter } from '../base/emitter.ts';
import { messageOf } from '../base/scan-error.ts';
import { GraphicsError } from './graphics-error.ts';

/** Browsers restore a context within a few seconds, or have given up on it. */
const RESTORE_PATIENCE_MILLISECONDS = 10_000;

const RESET = 'The graphics device was reset. The picture comes back when the browser restores it.';
const NOT_RESTORED =
  'The browser has not restored the graphics device. Close other tabs that draw in 3D, and reload the page.';

export class DrawFailures {
  /** Fires once for a failure, however many frames it stops. */
  readonly reported = new Emitter<[GraphicsError]>();
  /** Fires for every attempt to draw that fails. */
  readonly occurred = new Emitter<[GraphicsError]>();
  /** Why the last attempt to draw failed, until the next one begins. */
  current?: GraphicsError;
  #reportedMessage?: string;
  #restoreTimer?: ReturnType<typeof setTimeout>;

  fail(cause: unknown): void {
    const reason = messageOf(cause);
    const error =
      cause instanceof GraphicsError
        ? cause
        : new GraphicsError('drawing', `The picture could not be drawn: ${reason}`, { cause });
    this.current = error;
    this.occurred.emit(error);
    this.#report(error);
  }

  /** Waits go on for a while, because the context usually comes back. */
  contextLost(): void {
    this.clear();
    const giveUp = (): void => this.fail(new GraphicsError('context-lost', NOT_RESTORED));
    this.#restoreTimer = setTimeout(giveUp, RESTORE_PATIENCE_MILLISECONDS);
    this.#report(new GraphicsError('context-lost', RESET));
  }

  /** After this, the same failure would be news again. */
  clear(): void {
    clearTimeout(this.#restoreTimer);
    this.current = this.#reportedMessage = undefined;
  }

  #report(error: GraphicsError): void {
    if (error.message === this.#reportedMessage) return;
    this.#reportedMessage = error.message;
    this.reported.emit(error);
  }
}
