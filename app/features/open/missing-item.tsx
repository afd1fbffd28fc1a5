import type { JSX } from 'preact';
import type { MissingDataset } from '../../../engine/index.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { messageOf } from './columns-prompt.ts';

const NAMED = 3;

/** The datasets of the scene that could not be opened. */
export function MissingItem({ missing }: { missing: readonly MissingDataset[] }): JSX.Element {
  const one = missing.length === 1;
  const lines = missing.map(({ error }) => <p class="warning verbatim">{messageOf(error)}</p>);
  return (
    <div class="missing" role="alert">
      <div class="row">
        <strong class="grow">
          {one ? 'A scan is missing' : `${missing.length} scans are missing`}
        </strong>
        <IconButton
          label="Forget the missing scans"
          path={CLOSE_ICON}
          onClick={() => missing.forEach((own) => own.forget())}
        />
      </div>
      {lines.slice(0, NAMED)}
      {lines.length > NAMED && (
        <details>
          <summary class="muted">{lines.length - NAMED} more</summary>
          {lines.slice(NAMED)}
        </details>
      )}
      <p class="muted">Open {one ? 'it' : 'them'} again to carry on with the same settings.</p>
    </div>
  );
}
