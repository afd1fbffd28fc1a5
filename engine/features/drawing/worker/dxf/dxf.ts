/** The model space of a DXF file, with its blocks inserted. */
import indexedColours from 'dxf-parser/dist/AutoCadColorIndex.js';
import type { IBlock, IDxf, ILayer } from 'dxf-parser/dist/index.js';
import { mat4 } from 'gl-matrix';
import { identity, multiply, transformPoint } from '../../../../base/matrices.ts';
import type { Matrix } from '../../../../base/matrices.ts';
import { PathCollector } from '../path-collector.ts';
import type { ReadDrawing } from '../path-collector.ts';
import { Entity, parseDxf } from './parse.ts';
import { plainText, planeOf, RADIANS_PER_DEGREE, SHAPES } from './shapes.ts';

const MAX_NESTING = 32;
/** Blocks that insert each other many times could otherwise take for ever, even with no shapes. */
const MAX_ENTITIES = 5_000_000;
const Colour = { BY_BLOCK: 0, BY_LAYER: 256 } as const;
const WHITE = 0xffffff;

/** By the value of `$INSUNITS`. */
const METRES_PER_UNIT = new Map<unknown, number>([
  [1, 0.0254],
  [2, 0.3048],
  [3, 1609.344],
  [4, 0.001],
  [5, 0.01],
  [6, 1],
  [7, 1000],
  [10, 0.9144],
  [14, 0.1],
  [21, 1200 / 3937],
]);

/** What the entities of a block take from the INSERT that places it. */
interface Insertion {
  readonly matrix: Matrix;
  readonly layer: string;
  readonly colour: number;
  readonly blocks: readonly IBlock[];
}

/** Names in DXF ignore case. */
const byName = <Value>(table: Record<string, Value> = {}): Map<string, Value> =>
  new Map(Object.entries(table).map(([name, value]) => [name.toUpperCase(), value]));

/** One matrix for each copy, as an INSERT may stand for rows and columns of them. */
function* placesOf(insert: Entity, { position }: IBlock): Generator<Matrix> {
  const turned = mat4.translate([], planeOf(insert), insert.point(10));
  mat4.rotateZ(turned, turned, insert.number(50) * RADIANS_PER_DEGREE);
  const scale = [41, 42, 43].map((code) => insert.number(code, 1));
  const base = [position?.x, position?.y, position?.z].map((value) => -(value ?? 0));
  for (let row = 0; row < Math.max(1, insert.number(71)); row++) {
    for (let column = 0; column < Math.max(1, insert.number(70)); column++) {
      const place = mat4.translate([], turned, [
        column * insert.number(44),
        row * insert.number(45),
        0,
      ]);
      yield mat4.translate(place, mat4.scale(place, place, scale), base) as Matrix;
    }
  }
}

class DxfWalk {
  readonly collector = new PathCollector();
  readonly #blocks: Map<string, IBlock>;
  readonly #layers: Map<string, ILayer>;
  #visited = 0;

  constructor({ blocks, tables }: IDxf) {
    this.#blocks = byName(blocks);
    this.#layers = byName(tables?.layer?.layers);
  }

  addAll(parsed: readonly unknown[] = [], outer: Insertion): void {
    const entities = parsed.filter((entity) => entity instanceof Entity);
    for (let at = 0; at < entities.length && this.#mayGoOn(); at++) {
      const entity = entities[at];
      const first = at + 1;
      while (entities[at + 1]?.type === 'VERTEX') at++;
      const [invisible, inPaperSpace] = [entity.number(60), entity.number(67)];
      if (!invisible && !inPaperSpace) this.#add(entity, entities.slice(first, at + 1), outer);
    }
  }

  #mayGoOn(): boolean {
    if (++this.#visited <= MAX_ENTITIES) return !this.collector.isFull;
    this.collector.warn(`only its first ${MAX_ENTITIES.toLocaleString('en')} entities are shown`);
    return false;
  }

  #add(entity: Entity, vertices: readonly Entity[], outer: Insertion): void {
    const { collector } = this;
    const own = entity.text(8) || '0';
    const layer = own === '0' ? outer.layer : own;
    const record = this.#layers.get(layer.toUpperCase());
    const index = entity.number(62, Colour.BY_LAYER);
    const indexed = index === Colour.BY_BLOCK ? outer.colour : indexedColours[index];
    const colour = entity.number(420, indexed ?? record?.color ?? WHITE) & WHITE;
    if (entity.type === 'INSERT' || entity.type === 'DIMENSION')
      return this.#insert(entity, { ...outer, layer, colour });

    const shapes = SHAPES.get(entity.type)?.(entity, vertices);
    if (!shapes) return collector.leaveOut(`${entity.type} entities`);
    const group = plainText(record?.name ?? layer);
    if (record?.frozen || record?.visible === false) collector.hiddenGroups.add(group);
    for (const { kind, corners, label } of shapes) {
      const placed = corners.map((corner) => transformPoint(outer.matrix, corner));
      collector.add(kind, placed, { group, colour, label });
    }
  }

  #insert(entity: Entity, outer: Insertion): void {
    const { collector } = this;
    const block = this.#blocks.get(entity.text(2).toUpperCase());
    if (!block) return collector.leaveOut('inserts of blocks that it does not define');
    if (block.xrefPath && !block.entities) return collector.leaveOut('references to other files');
    if (outer.blocks.includes(block) || outer.blocks.length >= MAX_NESTING)
      return collector.leaveOut(`blocks that contain themselves or lie over ${MAX_NESTING} deep`);
    const blocks = [...outer.blocks, block];
    // The block of a dimension is already where it belongs.
    for (const place of entity.type === 'INSERT' ? placesOf(entity, block) : [identity()]) {
      if (!this.#mayGoOn()) return;
      this.addAll(block.entities, { ...outer, blocks, matrix: multiply(outer.matrix, place) });
    }
  }
}

export function readDxf(bytes: Uint8Array): ReadDrawing {
  const { dxf, cutShort } = parseDxf(bytes);
  const walk = new DxfWalk(dxf);
  if (cutShort) walk.collector.warn('the file is cut short, so its last entities are missing');
  walk.addAll(dxf.entities, { matrix: identity(), layer: '0', colour: WHITE, blocks: [] });
  return { collector: walk.collector, metresPerUnit: METRES_PER_UNIT.get(dxf.header?.$INSUNITS) };
}
