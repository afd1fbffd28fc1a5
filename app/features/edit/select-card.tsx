import type { JSX } from 'preact';
import type { PageProps } from '../../page.ts';
import { NumberField, Slider, Toggle } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { ToolCard } from '../../ui/marks/aim.tsx';
import { useBound, useValue } from '../../ui/value.ts';
import { Count } from './count.tsx';
import { activeSelection, attempt, editStateOf } from './state.ts';
import type { Gesture } from './state.ts';
import './edit.css';

const GESTURES: Record<Gesture, [label: string, hint: string]> = {
  brush: ['Brush', 'Paint over a surface.'],
  box: ['Box', 'Drag over the scan, from corner to corner.'],
  rectangle: ['Rectangle', 'Takes all that is behind it.'],
  lasso: ['Lasso', 'Takes all that is behind it.'],
  move: ['Move', 'Drag a selected point to where it belongs.'],
};

export function Trace({ page }: PageProps): JSX.Element | null {
  const { trace, gesture } = editStateOf(page);
  const shown = useValue(trace);
  if (!shown) return null;
  return (
    <svg class={`edit-trace ${shown.kind} ${gesture.get()}`} aria-hidden="true">
      <path d={shown.path} />
    </svg>
  );
}

export function SelectCard({ page }: PageProps): JSX.Element {
  const { chosen, gesture, subtracting, brushPixels, boxReach } = editStateOf(page);
  useViewer(page.viewer, 'change');
  useValue(chosen);
  const kind = useValue(gesture);
  const [subtracts, size, reach] = [
    useBound(subtracting),
    useBound(brushPixels),
    useBound(boxReach),
  ];
  const selection = activeSelection(page);
  return (
    <ToolCard page={page} label="Selection tool" aims={kind === 'brush'}>
      <div class="row wrap edit-gestures" role="group" aria-label="What a drag does">
        {Object.entries(GESTURES).map(([name, [label]]) => (
          <button aria-pressed={name === kind} onClick={() => gesture.set(name as Gesture)}>
            {label}
          </button>
        ))}
      </div>
      {kind === 'brush' && <Slider label="Brush size" min={3} max={150} step={1} {...size} />}
      {kind === 'box' && <NumberField label="Reach up and down (0: all)" min={0} {...reach} />}
      <div class="row wrap edit-summary">
        {kind !== 'move' && <Toggle label="Subtract" {...subtracts} />}
        <Count page={page} selection={selection} />
        <button
          disabled={!selection || selection.empty}
          onClick={() => attempt(page, () => selection!.deletePoints())}
        >
          Delete
        </button>
      </div>
      <p class="muted">
        {GESTURES[kind][1]}{' '}
        <span class="edit-keys">{kind !== 'move' && 'Alt subtracts. '}Ctrl + drag orbits.</span>
      </p>
    </ToolCard>
  );
}

export function JobProgress({ page }: PageProps): JSX.Element | null {
  const running = useValue(editStateOf(page).job);
  if (!running) return null;
  return (
    <div class="notice edit-job" role="status">
      <span>{running.label}</span>
      <progress value={running.fraction} aria-label={running.label} />
      <button onClick={running.cancel}>Cancel</button>
    </div>
  );
}
