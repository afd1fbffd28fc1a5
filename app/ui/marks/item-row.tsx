import type { ComponentChildren, JSX } from 'preact';
import { TextField } from '../fields.tsx';
import type { TextProps } from '../fields.tsx';
import { BIN_ICON, IconButton } from '../icon-button.tsx';

const EYE = 'M2 12c5-8 15-8 20 0c-5 8-15 8-20 0M12 9a3 3 0 1 0 0 6a3 3 0 0 0 0-6';

interface RowProps extends TextProps {
  onShow?: () => void;
  onRemove: () => void;
  children?: ComponentChildren;
}

/** A part of a scene item that has a name of its own, such as a waypoint of the tour. */
export function ItemRow({ onShow, onRemove, children, ...name }: RowProps): JSX.Element {
  const title = name.value || name.placeholder;
  return (
    <li class="stack kept-item">
      <div class="row">
        <TextField {...name} />
        {onShow && <IconButton label={`Go to ${title}`} path={EYE} onClick={onShow} />}
        <IconButton label={`Remove ${title}`} path={BIN_ICON} onClick={onRemove} />
      </div>
      {children}
    </li>
  );
}
