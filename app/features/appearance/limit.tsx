import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface LimitProps {
  label: string;
  value?: number;
  onChange: (value?: number) => void;
}

/** A number that may be left blank. Rendering again leaves what is being typed alone. */
export function Limit({ label, value, onChange }: LimitProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => void (input.current!.value = String(value ?? '')), [value]);
  function change(): void {
    const typed = input.current!.valueAsNumber;
    onChange(Number.isFinite(typed) ? typed : undefined);
  }
  return (
    <input
      ref={input}
      class="limit"
      type="number"
      step="any"
      aria-label={label}
      placeholder="any"
      onChange={change}
    />
  );
}
