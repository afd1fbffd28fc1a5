/** Plans a sheet, and draws it. */
import type { Vec3 } from '../../base/box.ts';
import type { Vec2 } from '../../base/outline.ts';
import { dot, subtract } from '../../base/vectors.ts';
import { coreOf } from '../../core.ts';
import { nameOfCrs } from '../../crs/describe-crs.ts';
import { scaleOf, symbolOf } from '../../frame/scene-unit.ts';
import { wallOf } from '../../frame/wall-view.ts';
import type { Viewer } from '../../viewer.ts';
import { appearanceOf, measurePicture, renderPicture } from '../appearance/api.ts';
import type { PictureOptions, PictureView } from '../appearance/api.ts';
import { markShapes } from './mark-shapes.ts';
import type { SheetMark } from './mark-shapes.ts';
import { layoutOf, MM_PER_INCH, PAPER_SIZES, usualScale } from './model/paper.ts';
import type { Layout, Paper } from './model/paper.ts';
import { paintShapes } from './paint-shapes.ts';
import { withResolution } from './png-chunks.ts';
import { margins, WHITE } from './shapes.ts';
import type { Shape } from './shapes.ts';
import { titleBlockShapes } from './title-block.ts';
import type { TitleBlock } from './title-block.ts';

/** What a sheet shows, and on what paper. */
export interface SheetOptions extends Pick<PictureOptions, 'signal' | 'onProgress'> {
  /** Default: `'pdf'`. */
  readonly format?: 'pdf' | 'png';
  /** Default: `'plan'`. */
  readonly view?: Exclude<PictureOptions['view'], 'camera'>;
  /** 50 for 1:50. By default, the largest usual scale at which everything fits. */
  readonly scale?: number;
  /** Default: `'A3'`. */
  readonly paper?: Paper;
  /** By default, whichever holds more. */
  readonly orientation?: 'landscape' | 'portrait';
  /** Of the points, from 25 to 1200. Default: 200. */
  readonly dotsPerInch?: number;
  /** By default, the names of the layers. */
  readonly title?: string;
  readonly marks?: readonly SheetMark[];
  readonly onWarning?: (message: string) => void;
}

/** What a sheet with some options would be. */
export interface SheetPlan {
  readonly scale: number;
  /** Of the paper, in millimetres. */
  readonly width: number;
  readonly height: number;
  /** Such as that a part of the scene falls outside the frame. */
  readonly warnings: readonly string[];
}

const DEFAULT_PAPER = 'A3';
/** A picture that fits everything leaves a border, and losing that loses no point. */
const BORDER_SHARE = 1.03;

function checkOptions(options: SheetOptions): void {
  const { format = 'pdf', paper = DEFAULT_PAPER, orientation = 'landscape' } = options;
  const { scale = 1, dotsPerInch = 200, view } = options;
  const faults = {
    'The format must be "pdf" or "png".': format !== 'pdf' && format !== 'png',
    [`The paper must be one of ${Object.keys(PAPER_SIZES).join(', ')}.`]: !Object.hasOwn(
      PAPER_SIZES,
      paper,
    ),
    'The orientation must be "landscape" or "portrait".':
      orientation !== 'landscape' && orientation !== 'portrait',
    'The scale must be a number above 0, such as 50 for 1:50.': !(
      Number.isFinite(scale) && scale > 0
    ),
    'The dots per inch must be from 25 to 1200.': !(dotsPerInch >= 25 && dotsPerInch <= 1200),
    'A sheet shows a plan, an elevation or a wall.': (view as string) === 'camera',
  };
  for (const [message, applies] of Object.entries(faults))
    if (applies) throw new TypeError(message);
}

interface Plan extends SheetPlan {
  readonly layout: Layout;
  readonly block: TitleBlock;
  /** In scene units. */
  readonly millimetre: number;
}

export function planSheet(viewer: Viewer, options: SheetOptions): Plan {
  checkOptions(options);
  const { view = 'plan', paper = DEFAULT_PAPER, orientation } = options;
  const { scene, stage } = coreOf(viewer);
  const { layers, datasets } = stage.panes[0].content;
  const units = scaleOf(scene, layers);
  const { metresPerUnit = 1, stretch } = units;
  const millimetreAt = (scale: number): number => (scale * stretch[0]) / 1000 / metresPerUnit;
  const [{ layout, least }] = (orientation ? [orientation === 'landscape'] : [true, false])
    .map((isLandscape) => {
      const own = layoutOf(paper, isLandscape);
      const [width, height] = [own.frame.width, own.frame.height].map(Math.floor);
      return {
        layout: own,
        least: measurePicture(viewer, { view, width, height }).unitsPerPixel! / millimetreAt(1),
      };
    })
    .sort((a, b) => a.least - b.least);
  const { scale = usualScale(least) } = options;

  const warnings: string[] = [];
  if (scale * BORDER_SHARE < least)
    warnings.push(
      `at 1:${scale} on ${paper} only the middle fits; everything fits at 1:${usualScale(least)}`,
    );
  if (!units.metresPerUnit) warnings.push('no unit is stated, so the scale takes it to be metres');
  if (view !== 'plan' && Math.abs(stretch[0] - 1) > 0.005)
    warnings.push('the projection stretches lengths, so heights are not to this scale');
  const { crs } = scene.facts.frame ?? {};
  const name =
    typeof view === 'object'
      ? 'Wall elevation'
      : view === 'plan'
        ? 'Plan'
        : `Elevation from the ${view}`;
  const block: TitleBlock = {
    title: String(options.title ?? layers.map((layer) => layer.name).join(', ')),
    notes: [
      `${name}, true to scale on ${paper}`,
      units.metresPerUnit
        ? crs
          ? nameOfCrs(crs)
          : 'Local coordinates'
        : 'No stated unit: taken to be metres',
      new Date().toLocaleDateString('sv'),
    ],
    scale,
    unit: units.metresPerUnit ? symbolOf(scene, units) : 'm',
    unitsPerMillimetre: millimetreAt(scale) / stretch[0],
    hasNorthArrow: view === 'plan',
    legends: datasets.map((own) => ({ ...appearanceOf(viewer).legendOf(own), name: own.name })),
  };
  return {
    scale,
    width: layout.width,
    height: layout.height,
    warnings,
    layout,
    block,
    millimetre: millimetreAt(scale),
  };
}

/** A wall does not get the marks of other rooms. */
function marksIn({ view, marks = [] }: SheetOptions): readonly SheetMark[] {
  if (typeof view !== 'object') return marks;
  const { middle, forward, depth } = wallOf(view);
  const isNear = (position: Vec3): boolean =>
    Math.abs(dot(subtract(position, middle), forward)) <= depth;
  return marks.filter(({ dots = [], lines = [], labels = [] }) =>
    [...dots, ...lines.flat(), ...labels.flatMap(({ among }) => among)].some(isNear),
  );
}

export async function drawSheet(viewer: Viewer, options: SheetOptions): Promise<Blob> {
  const { format = 'pdf', view = 'plan', dotsPerInch = 200, signal, onProgress } = options;
  const core = coreOf(viewer);
  // The extent and the legend are final only once everything is built.
  const isBuilt = (): boolean =>
    core.scene.layers.every(({ state }) => state === 'ready' || state === 'failed');
  await core.when(
    () => isBuilt() && !core.overview.loading,
    AbortSignal.any([core.signal, signal ?? core.signal]),
  );
  const { layout, block, millimetre, warnings } = planSheet(viewer, options);
  for (const warning of warnings) options.onWarning?.(warning);

  const dots = dotsPerInch / MM_PER_INCH;
  const [width, height] = [layout.width, layout.height].map((side) => Math.round(side * dots));
  const { frame } = layout;
  let shapes: Shape[] | undefined;
  function drawOver(context: OffscreenCanvasRenderingContext2D, picture: PictureView): void {
    const zoom = (picture.width / width) * dots;
    const project = (position: Vec3): Vec2 => {
      const [x, y] = picture.project(position)!;
      return [x / zoom, y / zoom];
    };
    shapes ??= [
      ...markShapes(marksIn(options), project, frame),
      ...margins(layout),
      ...titleBlockShapes(block, layout),
    ];
    context.scale(zoom, zoom);
    // A PDF must not carry points outside its frame, even under a cover.
    paintShapes(context, format === 'png' ? shapes : margins(layout));
  }
  const png = await renderPicture(viewer, {
    view,
    width,
    height,
    unitsPerPixel: millimetre / dots,
    middle: [(frame.left + frame.width / 2) * dots, (frame.top + frame.height / 2) * dots],
    background: WHITE,
    scaleBar: false,
    drawOver,
    signal,
    onProgress,
  });
  if (format === 'png') return withResolution(png, dotsPerInch);
  const { writePdf } = await import('./write-pdf.ts');
  return writePdf(block.title, layout, { png, width, height, dotsPerInch }, shapes!);
}
