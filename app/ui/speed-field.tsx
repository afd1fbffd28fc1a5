import type { JSX } from 'preact';
import { lengthScaleOf } from '../../engine/index.ts';
import type { PageProps } from '../page.ts';
import { LabelledText } from './fields.tsx';

/** Left empty, the speed is automatic. */
export function SpeedField({
  page,
  of,
}: PageProps & { of: { speed: number | undefined } }): JSX.Element {
  const label = `Speed, ${lengthScaleOf(page.viewer).unit}/s`;
  function change(text: string): void {
    const speed = Number(text.replace(',', '.'));
    if (speed > 0 && speed < Infinity) of.speed = speed;
    else if (text.trim() === '') of.speed = undefined;
    else page.notices.info('A speed is a number above 0. Leave it empty for an automatic one.');
  }
  const value = `${of.speed ?? ''}`;
  return <LabelledText label={label} placeholder="Automatic" value={value} onChange={change} />;
}
