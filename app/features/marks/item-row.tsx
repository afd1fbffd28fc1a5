import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { IconButton } from '../../ui/icon-button.tsx';

const BIN = 'M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13';
const EYE = 'M2 12c5-8 15-8 20 0c-5 8-15 8-20 0M12 9a3 3 0 1 0 0 6a3 3 0 0 0 0-6';

interface TextProps {
  label: string;
  value: string;
  placeholder?: string;
  lines?: number;
  onChange: (value: string) => void;
}

/** Reports its text once, when the user is done, so that an edit is one step to undo. */
export function TextField({ label, value, placeholder, lines, onChange }: TextProps): JSX.Element {
  // Without this, rendering again for any other reason would wipe what is being typed.
  const [typed, setTyped] = useState<string>();
  const common = {
    'aria-label': label,
    placeholder,
    value: typed ?? value,
    onInput: (event: Event) => setTyped((event.target as HTMLInputElement).value),
    onChange(event: Event) {
      setTyped(undefined);
      onChange((event.target as HTMLInputElement).value);
    },
  };
  return lines ? <textarea rows={lines} {...common} /> : <input type="text" {...common} />;
}

interface RowProps extends TextProps {
  onShow?: () => void;
  onRemove: () => void;
  children?: ComponentChildren;
}

/** A measurement, annotation or waypoint in the side panel. */
export function ItemRow({ onShow, onRemove, children, ...name }: RowProps): JSX.Element {
  const title = name.value || name.placeholder;
  return (
    <li class="stack kept-item">
      <div class="row">
        <TextField {...name} />
        {onShow && <IconButton label={`Go to ${title}`} path={EYE} onClick={onShow} />}
        <IconButton label={`Remove ${title}`} path={BIN} onClick={onRemove} />
      </div>
      {children}
    </li>
  );
}
