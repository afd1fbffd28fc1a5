import { vec3 } from 'gl-matrix';
import type { JSX } from 'preact';
import { clipsOf, layoutOf } from '../../../engine/index.ts';
import type { BoxClip, Clip, SlabClip, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, NumberField, Slider } from '../../ui/fields.tsx';
import { extentAlong, LEAST_LENGTH, moved, replaced, UP } from '../../ui/shapes/space.ts';
import { useValue } from '../../ui/value.ts';
import { addBox, addSlab, changerOf, POLYGON_TOOL } from './clip-actions.ts';
import './clip.css';

interface Props<Own extends Clip> extends PageProps {
  index: number;
  clip: Own;
}

const MODES = [
  ['inside', 'Keep inside'],
  ['outside', 'Keep outside'],
  ['highlight', 'Highlight'],
  ['off', 'Off'],
] as const;
const SECTIONS = [
  ['level', 'Level, for plans'],
  ['upright', 'Upright, for sections'],
] as const;
const DEGREE = Math.PI / 180;

const shown = (value: number): number => Number(value.toFixed(Math.abs(value) < 0.1 ? 6 : 3));

function BoxSettings({ page, index, clip }: Props<BoxClip>): JSX.Element {
  const change = changerOf(page, index, clip);
  const triple = (title: string, key: 'centre' | 'size' | 'rotation'): JSX.Element => (
    <div class="clip-triple">
      <span>{title}</span>
      {clip[key].map((value, axis) => (
        <NumberField
          label={`${title} ${'xyz'[axis]}`}
          value={shown(value)}
          min={key === 'size' ? LEAST_LENGTH : undefined}
          onChange={(own) =>
            change({ [key]: replaced(clip[key], axis, own) }, 'Change the clipping box')
          }
        />
      ))}
    </div>
  );
  return (
    <>
      {triple('Centre', 'centre')}
      {triple('Size', 'size')}
      {triple('Rotation', 'rotation')}
    </>
  );
}

function SlabSettings({ page, index, clip }: Props<SlabClip>): JSX.Element {
  const change = changerOf(page, index, clip);
  const normal = vec3.normalize([], clip.normal) as Vec3;
  const level = Math.abs(normal[2]) === 1;
  const position = vec3.dot(clip.centre, normal);
  const [back, ahead] = extentAlong(page.viewer, clip.centre, normal);
  const sweep = (by: number, done: boolean): void =>
    change({ centre: moved(clip.centre, normal, by) }, 'Sweep the slab', done);
  const face = (own: Vec3): void => change({ normal: own }, 'Turn the slab');
  const clips = clipsOf(page.viewer);
  return (
    <>
      {/* From the near end of the scans, so that the slider's numbers stay small at map coordinates. */}
      <div onChange={() => clips.set(clips.list, 'Sweep the slab')}>
        <Slider
          label="Sweep"
          min={0}
          max={ahead - back}
          value={-back}
          onChange={(to) => sweep(to + back, false)}
        />
      </div>
      <Choice
        label="Direction"
        value={level ? 'level' : 'upright'}
        options={SECTIONS}
        onChange={(own) => face(own === 'level' ? UP : [0, 1, 0])}
      />
      {level ? (
        <NumberField
          label="Height"
          value={shown(clip.centre[2])}
          onChange={(to) => sweep(to * normal[2] - position, true)}
        />
      ) : (
        <NumberField
          label="Bearing, °"
          value={shown(Math.atan2(normal[0], normal[1]) / DEGREE)}
          onChange={(to) => face([Math.sin(to * DEGREE), Math.cos(to * DEGREE), 0])}
        />
      )}
      <NumberField
        label="Thickness"
        value={clip.thickness}
        min={LEAST_LENGTH}
        onChange={(thickness) => change({ thickness }, 'Resize the slab')}
      />
    </>
  );
}

export function ClipSettings({ clip, ...props }: Props<Clip>): JSX.Element {
  const { page, index } = props;
  const drawing = useValue(page.tool) === POLYGON_TOOL;
  return (
    <>
      <Choice
        label="Effect"
        value={clip.mode}
        options={MODES}
        onChange={(mode) => changerOf(page, index, clip)({ mode }, 'Change what the clip keeps')}
      />
      {layoutOf(page.viewer).byPlace && (
        <p class="muted">A clip cuts the scans of every pane, at their own coordinates.</p>
      )}
      {clip.shape === 'box' && <BoxSettings {...props} clip={clip} />}
      {clip.shape === 'slab' && <SlabSettings {...props} clip={clip} />}
      <div class="row wrap clip-adding">
        <button onClick={() => addBox(page)}>Add box</button>
        <button
          aria-pressed={drawing}
          onClick={() => page.tool.set(drawing ? undefined : POLYGON_TOOL)}
        >
          Add polygon
        </button>
        <button onClick={() => addSlab(page)}>Add slab</button>
      </div>
    </>
  );
}
