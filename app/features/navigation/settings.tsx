import type { JSX } from 'preact';
import { navigationOf } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, Toggle } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { SpeedField } from '../../ui/speed-field.tsx';

const MODES = [
  ['orbit', 'Orbit'],
  ['fly', 'Fly'],
  ['walk', 'Walk'],
  ['map', 'Map'],
] as const;

export function Settings({ page }: PageProps): JSX.Element {
  const navigation = navigationOf(page.viewer);
  useViewer(page.viewer, 'frame', 100);
  return (
    <>
      <Choice
        label="Controls"
        value={navigation.mode}
        options={MODES}
        onChange={(mode) => (navigation.mode = mode)}
      />
      <SpeedField page={page} of={navigation} />
      <Toggle
        label="Orthographic, with a scale bar"
        value={navigation.projection === 'orthographic'}
        onChange={(on) => (navigation.projection = on ? 'orthographic' : 'perspective')}
      />
    </>
  );
}
