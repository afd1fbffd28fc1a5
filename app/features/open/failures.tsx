import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { scenesOf } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import type { Notice } from '../../ui/notices.tsx';
import { messageOf } from './columns-prompt.ts';
import { MissingItem } from './missing-item.tsx';
import './open.css';

/** Lists the scans that a scene is missing, and tells of failures while the list is out of sight. */
export function Failures({ page }: PageProps): JSX.Element | null {
  const { viewer, notices } = page;
  const { layers } = viewer;
  const { missing } = scenesOf(viewer);
  const notice = useRef<Notice>();
  const reported = useRef(new WeakSet<Error>()).current;

  // Failures are shown in the list. While that is folded away, one notice stands for them all.
  useLayoutEffect(() => {
    const errors = [...missing, ...layers].flatMap(({ error }) => error ?? []);
    const fresh = errors.findLast((error) => !reported.has(error));
    for (const error of errors) reported.add(error);
    const folded = !page.panelOpen.get();
    if (notice.current && (fresh || !folded)) {
      notices.dismiss(notice.current);
      notice.current = undefined;
    }
    if (!fresh || !folded) return;
    const others = errors.length > 1 ? ` (the panel lists ${errors.length - 1} more)` : '';
    notices.error(messageOf(fresh) + others);
    notice.current = notices.list.get().at(-1);
  });

  return missing.length > 0 ? <MissingItem missing={missing} /> : null;
}
