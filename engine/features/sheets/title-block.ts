/** The strip below a sheet's picture: its title, scale bar, legend and north arrow. */
import type { Legend } from '../appearance/api.ts';
import type { Rgb } from '../../scene/appearance.ts';
import type { Layout, Rect } from './model/paper.ts';
import { BLACK, rectangle, WHITE } from './shapes.ts';
import type { Shape } from './shapes.ts';

export interface TitleBlock {
  readonly title: string;
  /** Smaller lines below the title. */
  readonly notes: readonly string[];
  readonly scale: number;
  /** The unit of the scale bar, and how many of it a millimetre of paper stands for. */
  readonly unit: string;
  readonly unitsPerMillimetre: number;
  readonly hasNorthArrow: boolean;
  readonly legends: readonly (Legend & { readonly name: string })[];
}

const PADDING = 3;
const SMALL = 2.5;
const ROW = 3.6;
const ARROW_WIDTH = 14;
const LEGEND_ROWS = 5;
const LEGEND_COLUMN_WIDTH = 26;

const rounded = (value: number): string => `${Number(value.toPrecision(5))}`;

function titleShapes({ title, notes }: TitleBlock, { left, top, width: maxWidth }: Rect): Shape[] {
  return [
    { text: title, at: [left, top + 4], size: 4.5, maxWidth },
    ...notes.map((text, row): Shape => ({
      text,
      at: [left, top + 9.5 + ROW * row],
      size: SMALL,
      maxWidth,
    })),
  ];
}

function scaleBar(
  { scale, unit, unitsPerMillimetre }: TitleBlock,
  { left, top, width }: Rect,
): Shape[] {
  const most = Math.min(100, width - PADDING) * unitsPerMillimetre;
  const power = 10 ** Math.floor(Math.log10(most));
  const digit = [5, 2].find((own) => own * power <= most) ?? 1;
  const [length, segments] = [(digit * power) / unitsPerMillimetre, digit === 2 ? 4 : 5];
  const step = length / segments;
  return [
    { text: `Scale 1:${scale}`, at: [left, top + 4], size: 3.5, maxWidth: width },
    ...Array.from({ length: segments }, (_, at) =>
      rectangle(
        { left: left + at * step, top: top + 9, width: step, height: 2 },
        at % 2 ? WHITE : BLACK,
        BLACK,
      ),
    ),
    { text: '0', at: [left, top + 15], size: SMALL, align: 0.5 },
    {
      text: `${rounded(digit * power)} ${unit}`,
      at: [left + length, top + 15],
      size: SMALL,
      align: 0.5,
    },
  ];
}

function rampShapes({ colourBy, ramp }: Legend, { left, top, width: room }: Rect): Shape[] {
  const { colours, range } = ramp!;
  const width = Math.min(room, 60);
  const step = width / colours.length;
  const name = typeof colourBy === 'object' ? colourBy.attribute : colourBy;
  return [
    { text: name, at: [left, top + 4], size: SMALL, maxWidth: width },
    // Each colour reaches under the next, so that no seam shows between them.
    ...colours.map((colour, at) =>
      rectangle(
        { left: left + at * step, top: top + 7, width: width - at * step, height: 4 },
        colour,
      ),
    ),
    ...range.map((value, end): Shape => ({
      text: rounded(value),
      at: [left + end * width, top + 15],
      size: SMALL,
      align: end,
    })),
  ];
}

function keyShapes(
  keys: readonly { name: string; colour: Rgb }[],
  { left, top, width }: Rect,
): Shape[] {
  const columns = Math.max(1, Math.floor(width / LEGEND_COLUMN_WIDTH));
  const room = LEGEND_ROWS * columns;
  const listed: { name: string; colour?: Rgb }[] = keys.slice(
    0,
    keys.length > room ? room - 1 : room,
  );
  if (keys.length > room) listed.push({ name: `and ${keys.length - listed.length} more` });
  return listed.flatMap(({ name, colour }, at): Shape[] => {
    const [x, y] = [
      left + (Math.floor(at / LEGEND_ROWS) * width) / columns,
      top + ROW * (at % LEGEND_ROWS),
    ];
    const text: Shape = {
      text: name,
      at: [x + 4, y + 2.4],
      size: SMALL,
      maxWidth: width / columns - 5,
    };
    return colour
      ? [rectangle({ left: x, top: y, width: 2.8, height: 2.8 }, colour), text]
      : [text];
  });
}

/** Each ramp gets a part of the room, and all named colours share one. */
function legendShapes(legends: TitleBlock['legends'], rect: Rect): Shape[] {
  const distinct = <T>(items: T[], keyOf: (item: T) => unknown): T[] => [
    ...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values(),
  ];
  const ramps = distinct(
    legends.filter(({ ramp }) => ramp),
    ({ colourBy, ramp }) => [colourBy, ramp!.range, ramp!.colours],
  );
  const keys = legends.flatMap<{ name: string; colour: Rgb }>(
    ({ name, colourBy, tint, categories = [] }) =>
      colourBy === 'tint' ? [{ name, colour: tint }] : categories,
  );
  const parts = ramps.map((legend) => (part: Rect) => rampShapes(legend, part));
  if (keys.length > 0)
    parts.push((part) =>
      keyShapes(
        distinct(keys, (key) => key),
        part,
      ),
    );
  const step = rect.width / parts.length;
  return parts.flatMap((draw, at) =>
    draw({ ...rect, left: rect.left + at * step, width: step - PADDING }),
  );
}

/** Towards +y, which is grid north in a map projection. */
function northArrow({ left, top, width }: Rect): Shape[] {
  const x = left + width / 2;
  const half = (side: number, fill: Rgb): Shape => ({
    corners: [
      [x, top + 5],
      [x + 3.5 * side, top + 18],
      [x, top + 15],
    ],
    isClosed: true,
    fill,
    stroke: BLACK,
  });
  return [{ text: 'N', at: [x, top + 3.5], size: 4, align: 0.5 }, half(-1, BLACK), half(1, WHITE)];
}

export function titleBlockShapes(block: TitleBlock, { frame, titleBlock }: Layout): Shape[] {
  const room = titleBlock.width - ARROW_WIDTH;
  const column = (from: number, to: number): Rect => ({
    left: titleBlock.left + from * room + PADDING,
    top: titleBlock.top + PADDING,
    width: (to - from) * room - 2 * PADDING,
    height: titleBlock.height - 2 * PADDING,
  });
  return [
    rectangle(frame, undefined, BLACK),
    rectangle(titleBlock, undefined, BLACK),
    ...titleShapes(block, column(0, 0.38)),
    ...scaleBar(block, column(0.38, 0.66)),
    ...legendShapes(block.legends, column(0.66, 1)),
    ...(block.hasNorthArrow ? northArrow(column(1, 1 + ARROW_WIDTH / room)) : []),
  ];
}
