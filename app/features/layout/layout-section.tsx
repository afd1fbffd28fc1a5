import type { JSX } from 'preact';
import { layoutOf } from '../../../engine/index.ts';
import type { Dataset, PaneChoice } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, Toggle } from '../../ui/fields.tsx';
import { choosable, currentLayout, distributeScans, switchTo } from './modes.ts';
import type { PageLayout } from './modes.ts';
import './layout.css';

const MODES: readonly (readonly [PageLayout, string])[] = [
  ['together', 'In their true places'],
  ['places', 'Side by side'],
  ['arranged', 'Arranged to scale'],
  ['split', 'Split view'],
  ['views', 'Four views'],
  ['swipe', 'Swipe'],
];
const COUNTS = [2, 3, 4].map((count) => [count, `${count}`] as const);

interface PaneProps extends PageProps {
  title: string;
  choice: PaneChoice;
  onChange: (choice: PaneChoice) => void;
}

function PaneDatasets({ page: { viewer }, title, choice, onChange }: PaneProps): JSX.Element {
  const chosen = new Set(choice === 'all' ? viewer.layers : choice);
  function toggle(datasets: readonly Dataset[], wanted: boolean): void {
    for (const dataset of datasets) chosen[wanted ? 'add' : 'delete'](dataset);
    onChange([...chosen]);
  }
  return (
    <fieldset class="pane-datasets">
      <legend>{title}</legend>
      {choosable(viewer).map(({ key, name, datasets }) => (
        <Toggle
          key={key}
          label={name}
          value={datasets.some((own) => chosen.has(own))}
          onChange={(wanted) => toggle(datasets, wanted)}
        />
      ))}
    </fieldset>
  );
}

export function LayoutControls({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  const layout = layoutOf(viewer);
  const { choices, linked } = layout;
  const mode = currentLayout(viewer);
  const titles =
    mode === 'swipe' ? ['Left', 'Right'] : choices.map((_, pane) => `Pane ${pane + 1}`);
  return (
    <>
      <Choice
        label="Show scans"
        value={mode}
        options={MODES}
        onChange={(own) => switchTo(viewer, own)}
      />
      {mode === 'places' && (
        <p class="muted">
          Each place has a pane and a camera of its own. No coordinate has changed.
        </p>
      )}
      {mode === 'arranged' && (
        <p class="muted">
          The scans stand in rows, at one scale. Picked points and exports keep their true
          coordinates.
        </p>
      )}
      {mode === 'split' && (
        <>
          <Choice
            label="Panes"
            value={choices.length}
            options={COUNTS}
            onChange={(count) => layout.split(distributeScans(viewer, count), { linked })}
          />
          <Toggle
            label="Link the cameras"
            value={linked}
            onChange={(own) => (layout.linked = own)}
          />
        </>
      )}
      {mode === 'views' && (
        <PaneDatasets
          page={page}
          title="All four views"
          choice={choices[0]}
          onChange={(own) => layout.views(own)}
        />
      )}
      {(mode === 'split' || mode === 'swipe') &&
        choices.map((choice, pane) => (
          <PaneDatasets
            page={page}
            title={titles[pane]}
            choice={choice}
            onChange={(own) => layout.choose(pane, own)}
          />
        ))}
    </>
  );
}
