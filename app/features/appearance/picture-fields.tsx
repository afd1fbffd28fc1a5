import type { JSX } from 'preact';
import { appearanceOf, DEFAULT_APPEARANCE, DEFAULT_STYLE, panesOf } from '../../../engine/index.ts';
import type { Appearance } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, NumberField, Slider, Toggle } from '../../ui/fields.tsx';
import { ColourField } from './colour-field.tsx';

const SIZINGS = [
  ['adaptive', 'To fit their spacing'],
  ['pixels', 'In pixels'],
  ['world', 'In scene units'],
] as const;

const SHAPES = [
  ['soft', 'Soft'],
  ['square', 'Squares'],
  ['disc', 'Discs'],
  ['paraboloid', 'Paraboloids'],
] as const;

const SIZE_LIMITS = {
  adaptive: { min: 0.3, max: 3, step: 0.1 },
  pixels: { min: 1, max: 12, step: 0.5 },
};

/** A fixed size starts out about this many pixels wide. */
const FIRST_PIXELS = 2;
const FIRST_OPACITY = 0.35;

/** The settings that apply to the whole picture. */
export function PictureFields({ page: { viewer } }: PageProps): JSX.Element {
  const appearance = appearanceOf(viewer);
  const current = appearance.current as Required<Appearance>;
  const bound = <Name extends keyof Appearance>(
    name: Name,
  ): { value: Required<Appearance>[Name]; onChange: (value: Appearance[Name]) => void } => ({
    value: current[name],
    onChange: (value) => appearance.set({ [name]: value }),
  });

  function setSizing(pointSizing: Appearance['pointSizing']): void {
    const [pane] = panesOf(viewer);
    const world = Number((FIRST_PIXELS * pane.unitsPerPixel(pane.camera.target)).toPrecision(2));
    appearance.set({
      pointSizing,
      pointSize: { adaptive: 1, pixels: FIRST_PIXELS, world }[pointSizing],
    });
  }

  function reset(): void {
    appearance.set(DEFAULT_APPEARANCE);
    for (const dataset of viewer.datasets)
      appearance.setStyle(dataset, { ...DEFAULT_STYLE, filters: undefined });
  }

  return (
    <>
      <hr class="appearance-rule" />
      <Choice
        label="Size points"
        value={current.pointSizing}
        options={SIZINGS}
        onChange={setSizing}
      />
      {current.pointSizing === 'world' ? (
        <NumberField label="Point size" min={1e-9} {...bound('pointSize')} />
      ) : (
        <Slider label="Point size" {...SIZE_LIMITS[current.pointSizing]} {...bound('pointSize')} />
      )}
      {!current.smooth && <Choice label="Point shape" options={SHAPES} {...bound('pointShape')} />}
      <Toggle label="Smooth: blend all points (slower)" {...bound('smooth')} />
      {(current.smooth || current.pointShape === 'soft') && (
        <Slider label="Hardness" min={1} max={12} step={0.5} {...bound('hardness')} />
      )}
      <Toggle
        label="See through surfaces"
        value={current.opacity < 1}
        onChange={(on) => appearance.set({ opacity: on ? FIRST_OPACITY : 1 })}
      />
      {current.opacity < 1 && (
        <Slider label="Opacity" min={0.05} max={0.95} step={0.05} {...bound('opacity')} />
      )}
      <Toggle label="Fill gaps" {...bound('fillGaps')} />
      <Toggle label="Lighten dark scans" {...bound('brighten')} />
      <hr class="appearance-rule" />
      <Slider label="Edge shading" min={0} max={4} step={0.1} {...bound('eyeDome')} />
      <Slider label="Occlusion" min={0} max={3} step={0.1} {...bound('ambientOcclusion')} />
      <Slider label="Sun" min={0} max={1} step={0.05} {...bound('sun')} />
      {current.sun > 0 && (
        <Slider label="Sun's bearing" min={0} max={360} step={5} {...bound('sunAzimuth')} />
      )}
      {current.sun > 0 && (
        <Slider label="Sun's height" min={0} max={90} step={5} {...bound('sunElevation')} />
      )}
      <ColourField label="Background" {...bound('background')} />
      <button onClick={reset}>Reset the appearance</button>
    </>
  );
}
