import type { JSX } from 'preact';
import { processingOf } from '../../../engine/index.ts';
import type { CompareSettings } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, LabelledText } from '../../ui/fields.tsx';
import { unitOf } from '../../ui/numbers.ts';

const METHODS = [
  ['nearest', 'Nearest point'],
  ['m3c2', 'Signed change (M3C2)'],
] as const;

const EXPLANATIONS = {
  nearest: 'Measures from each point of one scan to the nearest point of another.',
  m3c2: 'Measures between the surfaces. Red is where the first scan lies above or in front, and blue where it lies below or behind. Grey has not changed significantly.',
  faces:
    'Measures to the faces of the model. Red is in front of them, blue behind, and grey within the tolerance.',
};

/** Each length's label, and what an empty field means. */
const LENGTHS = {
  maxDistance: ['Greatest distance', 'No limit'],
  tolerance: ['Tolerance', '2 cm'],
  normalRadius: ['Normal radius', 'Automatic'],
  cylinderRadius: ['Cylinder radius', 'Automatic'],
  halfLength: ['Half length', 'Automatic'],
  registrationError: ['Alignment error', '0'],
} as const;

type Props = PageProps & { settings: CompareSettings; onChange(settings: CompareSettings): void };

export function CompareFields({ page, settings, onChange }: Props): JSX.Element {
  const { method = 'nearest', maxDistance } = settings;
  const unit = unitOf(processingOf(page.viewer).metresPerUnit);
  function field(name: keyof typeof LENGTHS): JSX.Element {
    const [title, placeholder] = LENGTHS[name];
    return (
      <LabelledText
        label={title + (unit && ` in${unit}`)}
        placeholder={placeholder}
        value={`${settings[name] ?? ''}`}
        onChange={(text) => onChange({ ...settings, [name]: text.trim() ? +text : undefined })}
      />
    );
  }
  return (
    <>
      {method !== 'faces' && (
        <Choice
          label="Method"
          value={method}
          options={METHODS}
          onChange={(own) => onChange({ method: own, maxDistance })}
        />
      )}
      <p class="muted">{EXPLANATIONS[method]}</p>
      {method === 'faces' && field('tolerance')}
      {field('maxDistance')}
      {method === 'm3c2' &&
        (['normalRadius', 'cylinderRadius', 'halfLength', 'registrationError'] as const).map(field)}
    </>
  );
}
