import type { DrawingStyle } from './drawing.ts';

const RULES: Record<
  keyof DrawingStyle,
  readonly [test: (value: unknown) => boolean, what: string]
> = {
  heights: [
    (value) => ['own', 'lowest', 'highest'].includes(value as string),
    '"own", "lowest" or "highest"',
  ],
  labels: [(value) => typeof value === 'boolean', 'true or false'],
  width: [
    (value) => typeof value === 'number' && value >= 1 && value <= 20,
    'a number from 1 to 20',
  ],
  colour: [
    (value) => typeof value === 'string' && /^(own|#[\da-f]{6})$/i.test(value),
    '"own" or "#rrggbb"',
  ],
  hiddenGroups: [
    (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
    'an array of names',
  ],
};

/** Checks a change from a caller or a saved scene, and returns a frozen copy with it applied. */
export function changedStyle(style: DrawingStyle, change: Partial<DrawingStyle>): DrawingStyle {
  const entries = Object.entries(RULES).map(([name, [test, what]]) => {
    const value = change[name as keyof DrawingStyle] ?? style[name as keyof DrawingStyle];
    if (!test(value)) throw new TypeError(`The "${name}" of a drawing must be ${what}.`);
    return [name, Array.isArray(value) ? Object.freeze([...value]) : value];
  });
  return Object.freeze(Object.fromEntries(entries)) as DrawingStyle;
}
