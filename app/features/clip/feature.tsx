import { clipsOf } from '../../../engine/index.ts';
import type { Clip, ClipMode, Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageFeature, SceneItem } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { selectedNumber } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { InPanes } from '../../ui/shapes/drawing.tsx';
import { PolylineTool } from '../../ui/shapes/polyline-tool.tsx';
import { moved } from '../../ui/shapes/space.ts';
import { useValue } from '../../ui/value.ts';
import { zoomToPoints } from '../../ui/zoom-to-points.ts';
import {
  addBox,
  addClip,
  addSlab,
  ceilingIndexOf,
  changerOf,
  POLYGON_TOOL,
  removeClip,
} from './clip-actions.ts';

const ClipHandles = onDemand(() => import('./clip-handles.tsx'), 'ClipHandles');
const CeilingCard = onDemand(() => import('./ceiling.tsx'), 'CeilingCard');
const ClipSettings = onDemand(() => import('./clip-settings.tsx'), 'ClipSettings');

const CROP = 'M7 3v14h14M3 7h14v14';

const ROOF = 'M4 9l8-6 8 6M5 14v7h14v-7M12 16v-6M9.5 12.5L12 10l2.5 2.5';

const NAMES = { box: 'Box', polygon: 'Polygon', slab: 'Slab' };

/** What each clip did before it was switched off in the list, by its place in the list. */
const modesOf = perPage(() => new Map<number, ClipMode>());

function outlineOf(clip: Clip): readonly Vec3[] {
  if (clip.shape === 'polygon') return clip.corners;
  return clip.shape === 'slab'
    ? [clip.centre]
    : [-0.5, 0.5].map((by) => moved(clip.centre, clip.size, by));
}

function toggleCeiling(page: Page): void {
  const index = ceilingIndexOf(page);
  if (index >= 0) return removeClip(page, index);
  import('./ceiling.tsx').then(({ liftCeiling }) => liftCeiling(page)).catch(page.notices.error);
}

function items(page: Page): SceneItem[] {
  return clipsOf(page.viewer).list.map((clip, index) => {
    const change = changerOf(page, index, clip);
    function show(on: boolean): void {
      const usual = index === ceilingIndexOf(page) ? 'outside' : 'inside';
      const mode = on ? (modesOf(page).get(index) ?? usual) : 'off';
      if (on) modesOf(page).delete(index);
      else modesOf(page).set(index, clip.mode);
      change({ mode }, 'Change what the clip keeps');
    }
    return {
      key: `clip ${index}`,
      kind: 'Clips',
      name: clip.name ?? `${NAMES[clip.shape]} ${index + 1}`,
      visible: clip.mode !== 'off',
      show,
      zoomTo: () => zoomToPoints(page, outlineOf(clip)),
      rename: (name) => change({ name }, 'Rename the clip'),
      remove: () => removeClip(page, index),
      inspect: () => <ClipSettings page={page} index={index} clip={clip} />,
    };
  });
}

export default {
  order: 50,

  start: ({ viewer }) => void clipsOf(viewer),

  items,

  // A forgotten clip can hide a whole scan.
  statusNote: ({ viewer }) =>
    clipsOf(viewer).list.some(({ mode }) => mode === 'inside' || mode === 'outside')
      ? 'clipped'
      : undefined,

  commands: (page) => [
    {
      label: 'Lift the ceiling',
      about: 'See into a room from above, and cut a building by storey',
      button: { bar: 'view', word: 'Ceiling', icon: ROOF },
      pressed: ceilingIndexOf(page) >= 0,
      run: () => toggleCeiling(page),
    },
    {
      label: 'Clip with a box',
      about: 'Crop the scene to a box that you can drag',
      button: { bar: 'tools', word: 'Clip', icon: CROP },
      run: () => addBox(page),
    },
    {
      label: 'Clip with a slab',
      about: 'A slice, for a plan or a section',
      run: () => addSlab(page),
    },
  ],

  tools: [
    { id: POLYGON_TOOL, label: 'Clip with a polygon', about: 'Crop to an outline that you draw' },
  ],

  Overlay({ page }) {
    useViewer(page.viewer, 'change');
    const [index, tool] = [selectedNumber(page, 'clip'), useValue(page.tool)];
    if (tool === POLYGON_TOOL) {
      return (
        <PolylineTool
          page={page}
          kind="outline"
          onFinish={(corners) => addClip(page, { shape: 'polygon', mode: 'inside', corners })}
        />
      );
    }
    const clip = clipsOf(page.viewer).list[index];
    const ceiling = ceilingIndexOf(page);
    if (tool) return null;
    return (
      <>
        {clip && (
          <InPanes page={page}>
            {(pane) => <ClipHandles page={page} pane={pane} index={index} clip={clip} />}
          </InPanes>
        )}
        {ceiling >= 0 && <CeilingCard page={page} index={ceiling} />}
      </>
    );
  },
} satisfies PageFeature;
