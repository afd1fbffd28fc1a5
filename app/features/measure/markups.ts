import { measurementsOf } from '../../../engine/index.ts';
import type { Measurement, MeasurementKind, ScenePoint } from '../../../engine/index.ts';
import type { MapMark, Page } from '../../page.ts';
import { withDrag } from '../../ui/marks/markup.ts';
import type { Label, Markup } from '../../ui/marks/markup.ts';
import { draftOf, TOOL } from './draft.ts';
import { headlineOf, lengthText } from './readings.tsx';
import { computeVolume } from './volume-jobs.ts';

const isOutline = (kind: MeasurementKind): boolean => kind === 'area' || kind === 'volume';

function markupOf(
  { viewer }: Page,
  kind: MeasurementKind,
  dots: readonly ScenePoint[],
  kept?: Measurement,
): Markup {
  const measurements = measurementsOf(viewer);
  const unit = measurements.unitOf(dots);
  const lines = dots.slice(1).map((dot, index) => [dots[index], dot] as const);
  const outline = isOutline(kind);
  if (outline && dots.length > 2) lines.push([dots.at(-1)!, dots[0]]);

  const text = headlineOf(
    kept ?? { kind, points: dots, figures: measurements.figures(kind, dots) },
    unit,
  );
  const several = lines.length > 1;
  const end = kind === 'angle' ? dots[1] : dots.at(-1)!;
  const labels: Label[] = text
    ? [{ text, among: several && !outline ? [end] : dots, rank: 2 }]
    : [];
  for (const line of several && (kind === 'distance' || kind === 'area') ? lines : []) {
    const { length = 0 } = measurements.figures('distance', line);
    labels.push({ text: lengthText(length, unit), among: line, rank: 0 });
  }
  return { colour: '#ffd75e', dots, lines, labels };
}

export function measurementMarkups(page: Page): Markup[] {
  const measurements = measurementsOf(page.viewer);
  const draft = draftOf(page);
  const drafted = [...draft.points.get(), draft.hovered.get() ?? []].flat();
  const draggable = drafted.length === 0 && (page.tool.get() ?? TOOL) === TOOL;
  const shown = measurements.list.filter(({ visible = true }) => visible);
  const markups = shown.map((measurement): Markup => {
    const { id, kind, points } = measurement;
    const dots = points.map((point) => withDrag(page, point));
    const still = dots.every((dot, index) => dot === points[index]);
    function onDrop(index: number, point: ScenePoint): void {
      measurements.update(id, { points: points.with(index, point) });
      if (kind === 'volume') void computeVolume(page, id);
    }
    const markup = markupOf(page, kind, dots, still ? measurement : undefined);
    return draggable ? { ...markup, onDrop } : markup;
  });
  return drafted.length > 0 ? [...markups, markupOf(page, draft.kind.get(), drafted)] : markups;
}

export const measurementMapMarks = ({ viewer }: Page): MapMark[] =>
  measurementsOf(viewer).list.map(({ name, kind, points }) => {
    const line = isOutline(kind) ? [...points, points[0]] : points;
    return { name, colour: '#f0b400', positions: line.map(({ position }) => position) };
  });
