import type { JSX } from 'preact';

interface Props {
  /** Read aloud, and shown as a tooltip. */
  label: string;
  /** An outline in a 24 x 24 box. */
  path: string;
  onClick: () => void;
  pressed?: boolean;
  disabled?: boolean;
}

export const Icon = ({ path }: Pick<Props, 'path'>): JSX.Element => (
  <svg class="glyph" viewBox="0 0 24 24" aria-hidden="true">
    <path d={path} />
  </svg>
);

export function IconButton({ label, path, onClick, pressed, disabled }: Props): JSX.Element {
  return (
    <button
      type="button"
      class="icon"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon path={path} />
    </button>
  );
}

export const BIN_ICON = 'M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13';
export const CLOSE_ICON = 'M6 6l12 12M18 6L6 18';
