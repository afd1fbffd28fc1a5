import type { JSX } from 'preact';
import { drawingOf } from '../../../engine/index.ts';
import type { DrawingStyle } from '../../../engine/index.ts';
import type { PageProps, SelectedLayers } from '../../page.ts';
import { Choice, Slider, Toggle } from '../../ui/fields.tsx';
import { LINE_TOOL } from './tool-id.ts';

const HEIGHTS = [
  ['own', 'Its own'],
  ['lowest', 'Draped on the lowest points'],
  ['highest', 'Draped on the highest points'],
] as const;
const FIRST_COLOUR = '#ff4fa3';

export function DrawingPanel({ page, datasets }: PageProps & SelectedLayers): JSX.Element | null {
  const drawings = datasets.flatMap((layer) => drawingOf(layer) ?? []);
  if (drawings.length === 0) return null;
  const [{ style, groups }] = drawings;
  const { heights, labels, width, colour, hiddenGroups } = style;
  const set = (change: Partial<DrawingStyle>): void =>
    drawings.forEach((own) => own.setStyle(change));
  const hidden = new Set(hiddenGroups);
  const show = (name: string, visible: boolean): void =>
    set({ hiddenGroups: groups.filter((own) => (own === name ? !visible : hidden.has(own))) });
  return (
    <div class="stack">
      <Choice
        label="Heights"
        value={heights}
        options={HEIGHTS}
        onChange={(own) => set({ heights: own })}
      />
      <Slider
        label="Line width"
        value={width}
        min={1}
        max={10}
        step={1}
        onChange={(own) => set({ width: own })}
      />
      <Toggle label="Labels" value={labels} onChange={(own) => set({ labels: own })} />
      <Toggle
        label="One colour"
        value={colour !== 'own'}
        onChange={(one) => set({ colour: one ? FIRST_COLOUR : 'own' })}
      />
      {colour !== 'own' && (
        <label class="field">
          <span>Colour</span>
          <input
            type="color"
            value={colour}
            onInput={(event) => set({ colour: event.currentTarget.value })}
          />
        </label>
      )}
      <button onClick={() => page.tool.set(LINE_TOOL)}>Use a line for a profile or a clip</button>
      {drawings.length === 1 && (groups.length > 1 || hidden.size > 0) && (
        <div class="stack" role="group" aria-label="Layers of the drawing">
          <p class="muted">Layers of the drawing</p>
          {groups.map((name) => (
            <Toggle
              key={name}
              label={name}
              value={!hidden.has(name)}
              onChange={(own) => show(name, own)}
            />
          ))}
        </div>
      )}
    </div>
  );
}
