/** The textures of `shaders/paint.glsl`: how each dataset is coloured, and the palettes. */
import { flagsIn } from '../../shaders/programs.ts';
import { joinBytes } from '../base/join-arrays.ts';
import type { PaneContent } from '../frame/view-state.ts';
import type { Viewpoint } from '../frame/viewpoint.ts';
import { isRamp } from '../scene/paints.ts';
import type { Paint } from '../scene/paints.ts';
import type { SummedValue } from '../raster/raster-request.ts';
import { PALETTE_LENGTH, PALETTE_NAMES, paletteColour } from '../scene/palettes.ts';
import type { Palette } from '../scene/palettes.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import { SLOT_BITS } from './geometry-pass.ts';
import type { Gpu, Uniforms } from './gpu.ts';

const SOURCES = [
  'rgb',
  'toned',
  'tint',
  'normal',
  'composite',
  'class',
  'scalar',
  'height',
] as const;
const ROW_TEXELS = 7;

/** The colouring of every dataset in sight, frozen. */
export interface Painting {
  readonly rows: ReadonlyMap<number, readonly number[]>;
  /** The named palettes, and then the datasets' own. A row refers to one by its index. */
  readonly palettes: readonly Palette[];
  /** Differs when the same points would get other colours. */
  readonly key: string;
  /** Differs when the sums would. A ramp and its range come after those, unless `UNLIKE` is a flag. */
  readonly sumsKey: string;
  /** Heights in `rows` are from here, so that float32 holds them and the camera is not in them. */
  readonly datum: number;
  /** What `shaders/paint.glsl` must be compiled with. */
  readonly flags: readonly string[];
}

/** Steep enough at 1 to leave two tones, and flat at -1. */
const contrastFactor = (contrast: number): number =>
  Math.tan((Math.PI / 4) * (1 + 0.98 * contrast));

function rowOf(dataset: SceneDataset, paint: Paint, datum: number, palette: number): number[] {
  const { colouring, scale, tint, lift } = paint;
  const { style, layoutOffset } = dataset.facts;
  const { matrix, vertexOptions } = dataset.derived;
  const tone = [1 / (style.gamma * lift), style.brightness, contrastFactor(style.contrast)];
  const toned =
    colouring === 'rgb' && (tone[0] !== 1 || style.brightness !== 0 || style.contrast !== 0);
  const composite = colouring === 'composite';
  const source = composite ? colouring : (scale?.source ?? (toned ? 'toned' : colouring));
  const zero = {
    height: datum - layoutOffset[2],
    scalar: vertexOptions.scalarOffset,
    class: 0,
    brightness: 0,
  };
  const mapping = (
    range: 'range' | 'autoRange',
    wanted = scale && isRamp(scale.palette),
  ): number[] => {
    if (!scale || !wanted) return [0, 0];
    const [from, to] = scale[range];
    return [from - zero[scale.source], 1 / (to - from)];
  };
  return [
    ...[SOURCES.findIndex((name) => name === source), palette, ...mapping('range')],
    ...(composite ? [...mapping('range', true), 0, 0] : [...tone, 0]),
    ...[...tint.map((value) => value / 255), 0],
    ...[...mapping('autoRange'), 0, 0],
    ...matrix.slice(0, 12),
  ];
}

function flagsOf(rows: readonly (readonly number[])[], kinds: number): string[] {
  const uses = (source: string): boolean => rows.some((row) => SOURCES[row[0]] === source);
  const numeric = rows.filter((row) => row[0] >= SOURCES.indexOf('class'));
  const flags = {
    MIXED: new Set(rows.map((row) => String(row.slice(0, 4)))).size > 1,
    UNLIKE: kinds > 1,
    HEIGHT: uses('height'),
    TONED: uses('toned'),
    TINTED: uses('tint'),
    PAINTED_NORMALS: uses('normal'),
    COMPOSITE: uses('composite'),
    RAMP: numeric.some((row) => row[3] !== 0),
    CATEGORIES: numeric.some((row) => row[3] === 0),
  };
  return flagsIn(flags);
}

function paint(
  { datasets, appearance }: PaneContent,
  paints: ReadonlyMap<SceneDataset, Paint>,
): Painting {
  const datum = datasets.map((dataset) => dataset.derived.focus.min[2]).find(Number.isFinite) ?? 0;
  const kinds = new Set<string>();
  const rows = new Map<number, number[]>();
  const summed: unknown[] = [];
  const palettes: Palette[] = [...PALETTE_NAMES];
  const paletteKeys = palettes.map((palette) => JSON.stringify(palette));
  for (const dataset of datasets) {
    const own = { ...paints.get(dataset)!, ...(!appearance.brighten && { lift: 1 }) };
    const { colouring, scale, tint } = own;
    const kind =
      scale && isRamp(scale.palette) ? JSON.stringify([colouring, scale.autoRange]) : 'colour';
    kinds.add(kind);
    const palette = scale?.palette ?? palettes[0];
    let index = paletteKeys.indexOf(JSON.stringify(palette));
    if (index < 0) {
      index = palettes.push(palette) - 1;
      paletteKeys.push(JSON.stringify(palette));
    }
    rows.set(dataset.slot % (1 << SLOT_BITS), rowOf(dataset, own, datum, index));
    summed.push(
      kind,
      kind === 'colour' && palette,
      colouring,
      colouring === 'tint' && tint,
      colouring === 'composite' && scale?.range,
    );
  }
  if (kinds.size > 1)
    summed.push(
      palettes,
      [...rows.values()].map((row) => row.slice(0, 4)),
    );
  const [key, sumsKey] = [[datum, palettes, ...rows], summed].map((parts) => JSON.stringify(parts));
  return { rows, palettes, key, sumsKey, datum, flags: flagsOf([...rows.values()], kinds.size) };
}

const paintings = new WeakMap<object, { paints: object; painting: Painting }>();

/** Remembered by the subject's index, which stays the same while only the camera moves. */
export function paintingOf(
  content: PaneContent,
  paints: ReadonlyMap<SceneDataset, Paint>,
): Painting {
  const { index } = content;
  if (paintings.get(index)?.paints !== paints)
    paintings.set(index, { paints, painting: paint(content, paints) });
  return paintings.get(index)!.painting;
}

function paletteBytes(colourAt: (index: number) => readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * PALETTE_LENGTH);
  for (let index = 0; index < PALETTE_LENGTH; index++) bytes.set(colourAt(index), 4 * index);
  return bytes;
}

/** What `blendableOf` in `shaders/paint.glsl` gives for a dataset, for the rasteriser. */
export function summedValueOf(painting: Painting, slot: number): SummedValue | undefined {
  const row = painting.rows.get(slot % (1 << SLOT_BITS))!;
  const [kind, isRamp] = [SOURCES[row[0]], row[3] !== 0];
  const palette = (): Uint8Array =>
    paletteBytes((at) => paletteColour(painting.palettes[row[1]], at));
  const unchanged = { start: 0, perUnit: 1 };
  if (kind === 'normal') return undefined;
  if (kind === 'rgb' || kind === 'toned') return { source: 'colour', ...unchanged };
  if (kind === 'tint') {
    const tint = row.slice(8, 11).map((value) => Math.round(255 * value));
    return {
      source: 'zero',
      ...unchanged,
      lookup: { by: 'category', palette: paletteBytes(() => tint) },
    };
  }
  if (kind === 'composite') {
    return {
      source: 'scalar',
      start: row[4],
      perUnit: row[5],
      lookup: { by: kind, palette: palette() },
    };
  }
  const zero = kind === 'height' ? painting.datum : 0;
  if (!isRamp)
    return {
      source: kind,
      start: zero,
      perUnit: 1,
      lookup: { by: 'category', palette: palette() },
    };
  if (!painting.flags.includes('UNLIKE'))
    return { source: kind, start: zero + row[12], perUnit: row[13] };
  return {
    source: kind,
    start: zero + row[2],
    perUnit: row[3],
    lookup: { by: 'ramp', palette: palette() },
  };
}

export class PaintTable {
  readonly #gpu: Gpu;
  #palettes?: { texture: WebGLTexture; key: string };
  #table?: { texture: WebGLTexture; slots: number; key: string };

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  uniformsOf({ rows, palettes, key, datum }: Painting, view: Viewpoint): Uniforms {
    const { gl } = this.#gpu;
    const slots = 1 + Math.max(0, ...rows.keys());
    if (this.#table?.slots !== slots) {
      this.#gpu.release(this.#table?.texture);
      this.#table = { texture: this.#gpu.texture('RGBA32F', ROW_TEXELS, slots), slots, key: '' };
    }
    if (this.#table.key !== key) {
      const floats = new Float32Array(4 * ROW_TEXELS * slots);
      for (const [slot, row] of rows) floats.set(row, 4 * ROW_TEXELS * slot);
      gl.bindTexture(gl.TEXTURE_2D, this.#table.texture);
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, ROW_TEXELS, slots, gl.RGBA, gl.FLOAT, floats);
      this.#table.key = key;
      this.#uploadPalettes(palettes);
    }
    return {
      u_paints: this.#table.texture,
      u_palettes: this.#palettes!.texture,
      u_sharedMapping: rows.values().next().value?.slice(0, 4) ?? [0, 0, 0, 0],
      u_eyeHeight: view.eye[2] - datum,
    };
  }

  release(): void {
    this.#gpu.release(this.#palettes?.texture, this.#table?.texture);
  }

  #uploadPalettes(palettes: readonly Palette[]): void {
    const key = JSON.stringify(palettes);
    if (this.#palettes?.key === key) return;
    const { gl } = this.#gpu;
    const size = [PALETTE_LENGTH, palettes.length] as const;
    const bytes = joinBytes(palettes.map((own) => paletteBytes((at) => paletteColour(own, at))));
    this.#gpu.release(this.#palettes?.texture);
    this.#palettes = { texture: this.#gpu.texture('RGBA8', ...size), key };
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, ...size, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  }
}
