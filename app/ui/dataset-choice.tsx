import type { JSX } from 'preact';
import type { Dataset } from '../../engine/index.ts';
import { Choice } from './fields.tsx';
import type { Field } from './fields.tsx';

/** The dataset that the user chose, while it is still there; otherwise the first that shows. */
export const chosenAmong = (datasets: readonly Dataset[], chosen?: Dataset): Dataset =>
  datasets.find((own) => own === chosen) ?? datasets.find((own) => own.visible) ?? datasets[0];

export function DatasetChoice(props: Field<Dataset> & { among: readonly Dataset[] }): JSX.Element {
  return <Choice {...props} options={props.among.map((own) => [own, own.name])} />;
}
