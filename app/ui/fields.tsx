/** Labelled controls. */
import type { JSX } from 'preact';

interface Field<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

interface Limits {
  min?: number;
  max?: number;
  step?: number;
}

export function Choice<Value extends string>(
  props: Field<Value> & { options: readonly (readonly [value: Value, label: string])[] },
): JSX.Element {
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value as Value)}
      >
        {props.options.map(([value, label]) => (
          <option value={value}>{label}</option>
        ))}
      </select>
    </label>
  );
}

export function Slider({ label, onChange, step, ...rest }: Field<number> & Limits): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="range"
        step={step ?? 'any'}
        {...rest}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
}

export function NumberField({
  label,
  onChange,
  step,
  ...rest
}: Field<number> & Limits): JSX.Element {
  function change({ currentTarget: input }: JSX.TargetedEvent<HTMLInputElement>): void {
    if (Number.isFinite(input.valueAsNumber) && input.reportValidity())
      onChange(input.valueAsNumber);
  }
  return (
    <label class="field">
      <span>{label}</span>
      <input type="number" step={step ?? 'any'} {...rest} onChange={change} />
    </label>
  );
}

export function Toggle({ label, value, onChange }: Field<boolean>): JSX.Element {
  return (
    <label class="toggle">
      <input
        type="checkbox"
        checked={value}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span>{label}</span>
    </label>
  );
}
