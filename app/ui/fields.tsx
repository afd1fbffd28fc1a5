/** Labelled controls. */
import type { JSX } from 'preact';
import { useTyping } from './typing.ts';

export interface Field<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

interface Limits {
  min?: number;
  max?: number;
  step?: number;
}

export function Choice<Value extends string | number | object>(
  props: Field<Value> & { options: readonly (readonly [value: Value, label: string])[] },
): JSX.Element {
  const { options, onChange } = props;
  const keyOf = (value: Value): string =>
    String(typeof value === 'object' ? options.findIndex(([own]) => own === value) : value);
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        value={keyOf(props.value)}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex][0])}
      >
        {options.map(([value, label]) => (
          <option value={keyOf(value)}>{label}</option>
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

export function NumberField(props: Field<number> & Limits): JSX.Element {
  const { label, value, onChange, step = 'any', min, max } = props;
  const typing = useTyping(`${value}`, (text) => onChange(Number(text)));
  return (
    <label class="field">
      <span>{label}</span>
      <input type="number" required {...{ step, min, max }} {...typing} />
    </label>
  );
}

export interface TextProps extends Field<string> {
  placeholder?: string;
  lines?: number;
}

export function TextField({ label, value, placeholder, lines, onChange }: TextProps): JSX.Element {
  const common = { 'aria-label': label, placeholder, ...useTyping(value, onChange) };
  return lines ? <textarea rows={lines} {...common} /> : <input type="text" {...common} />;
}

export const LabelledText = (props: TextProps): JSX.Element => (
  <label class="field">
    <span>{props.label}</span>
    <TextField {...props} />
  </label>
);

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
