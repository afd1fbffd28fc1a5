import type { JSX } from 'preact';
import type { Dataset } from '../../../engine/index.ts';
import { Choice } from '../../ui/fields.tsx';

/** The dataset that the user chose, while it is still there; otherwise the first that shows. */
export const chosenAmong = (datasets: readonly Dataset[], chosen?: Dataset): Dataset =>
  datasets.find((own) => own === chosen) ?? datasets.find((own) => own.visible) ?? datasets[0];

export function DatasetChoice(props: {
  label: string;
  datasets: readonly Dataset[];
  value: Dataset;
  onChange: (dataset: Dataset) => void;
}): JSX.Element {
  const { datasets } = props;
  return (
    <Choice
      label={props.label}
      value={`${datasets.indexOf(props.value)}`}
      options={datasets.map(({ name }, index) => [`${index}`, name] as const)}
      onChange={(index) => props.onChange(datasets[Number(index)])}
    />
  );
}
