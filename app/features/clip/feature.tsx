import { clipsOf } from '../../../engine/index.ts';
import type { Page, PageFeature, SceneItem } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { selectedNumber } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { InPanes } from '../../ui/shapes/drawing.tsx';
import { PolylineTool } from '../../ui/shapes/polyline-tool.tsx';
import { useValue } from '../../ui/value.ts';
import { addBox, addClip, addSlab, changerOf, POLYGON_TOOL, removeClip } from './clip-actions.ts';
import './clip.css';

const ClipHandles = onDemand(async () => (await import('./clip-handles.tsx')).ClipHandles);
const ClipSettings = onDemand(async () => (await import('./clip-settings.tsx')).ClipSettings);

const CROP = 'M7 3v14h14M3 7h14v14';

const NAMES = { box: 'Box', polygon: 'Polygon', slab: 'Slab' };

function items(page: Page): SceneItem[] {
  return clipsOf(page.viewer).list.map((clip, index) => {
    const change = changerOf(page, index, clip);
    const name = `${NAMES[clip.shape]} ${index + 1}`;
    return {
      key: `clip ${index}`,
      kind: 'Clips',
      name,
      visible: clip.mode !== 'off',
      show: (on) => change({ mode: on ? 'inside' : 'off' }, 'Change what the clip keeps'),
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
    if (!clip || tool) return null;
    return (
      <InPanes page={page}>
        {(pane) => <ClipHandles page={page} pane={pane} index={index} clip={clip} />}
      </InPanes>
    );
  },
} satisfies PageFeature;
