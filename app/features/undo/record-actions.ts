/** Makes whatever a click or a key changes in the scene one step to undo, in every feature at once. */
import { beginStep } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { openingsOf } from '../../ui/bring-into-view.ts';

const ACTIONS = ['click', 'input', 'change', 'submit', 'keydown', 'focusout'];

/** These report every value that they pass through. */
const isDragged = (target: unknown): boolean =>
  target instanceof HTMLInputElement && ['range', 'color'].includes(target.type);

export function recordActions(page: Page): void {
  const { viewer } = page;
  let open: { event: Event; end: ReturnType<typeof beginStep> } | undefined;

  function begin(event: Event): void {
    // An event that is fired while another is handled belongs to that one.
    if (open && open.event.eventPhase !== Event.NONE) return;
    end(open?.event);
    open = { event, end: beginStep(viewer) };
    // An event whose propagation is stopped never comes back up to the window.
    setTimeout(() => end(event));
  }

  function end(event?: Event): void {
    if (!open || open.event !== event) return;
    const step = open;
    open = undefined;
    step.end({ merge: isDragged(event.target) });
  }

  openingsOf(page).begin = () => {
    const end = beginStep(viewer);
    return (opened) => end({ opened });
  };
  for (const type of ACTIONS) {
    addEventListener(type, begin, { capture: true });
    addEventListener(type, end);
  }
}
