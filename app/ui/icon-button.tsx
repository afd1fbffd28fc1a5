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
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={path} />
      </svg>
    </button>
  );
}

export const CLOSE_ICON = 'M6 6l12 12M18 6L6 18';
