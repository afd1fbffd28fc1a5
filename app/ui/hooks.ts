import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import type { Viewer, ViewerEvent } from '../../engine/index.ts';

type Subscribe = (listener: () => void) => () => void;

/** Renders the component again whenever the source fires, at most once in `milliseconds`. */
export function useSubscription(source: unknown, subscribe: Subscribe, milliseconds = 0): void {
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0);
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const later = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined;
        refresh();
      }, milliseconds);
    };
    const stop = subscribe(milliseconds > 0 ? later : () => refresh());
    return () => {
      clearTimeout(timer);
      // A change that was waiting must not be lost when only the pace changes.
      if (timer) refresh();
      stop();
    };
  }, [source, milliseconds]);
}

export const useViewer = (viewer: Viewer, event: ViewerEvent, milliseconds = 0): void =>
  useSubscription(viewer, (listener) => viewer.on(event, listener), milliseconds);

/** An effect whose signal aborts when its inputs change, or its component goes. */
export function useSignal(effect: (signal: AbortSignal) => unknown, inputs: unknown[]): void {
  useEffect(() => {
    const controller = new AbortController();
    effect(controller.signal);
    return () => controller.abort();
  }, inputs);
}
