import { historyOf } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';

const REMOVAL = /^Remove /;

/** The last scan takes the user's work with it, so a notice says so and offers to undo its removal. */
export function offerUndoOfRemoval({ viewer, notices }: Page): void {
  const history = historyOf(viewer);
  let shown = viewer.datasets;
  let withdraw: (() => void) | undefined;
  let offered: string | undefined;
  viewer.on('change', () => {
    const [before, { undoLabel }] = [shown, history];
    shown = viewer.datasets;
    if (offered !== undoLabel || (before.length === 0 && shown.length > 0)) withdraw?.();
    const emptied = before.length > 0 && !before.some((own) => shown.includes(own));
    if (!emptied || !undoLabel || undoLabel === offered || !REMOVAL.test(undoLabel)) return;
    offered = undoLabel;
    const dismiss = notices.info(
      'The last scan has gone, with any measurements, notes, clips and tours.',
      {
        label: 'Undo',
        run: () => history.undo(),
      },
    );
    withdraw = (): void => {
      dismiss();
      offered = withdraw = undefined;
    };
  });
}
