import type { JSX } from 'preact';
import { useTyping } from '../../ui/typing.ts';

interface LimitProps {
  label: string;
  value?: number;
  onChange: (value?: number) => void;
}

/** A number that may be left blank. */
export function Limit({ label, value, onChange }: LimitProps): JSX.Element {
  const typing = useTyping(`${value ?? ''}`, (text) => onChange(text ? Number(text) : undefined));
  return (
    <input
      class="limit"
      type="number"
      step="any"
      aria-label={label}
      placeholder="any"
      {...typing}
    />
  );
}
