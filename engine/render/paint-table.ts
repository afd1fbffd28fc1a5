/** The textures of `shaders/paint.glsl`: how each dataset is coloured, and the palettes. */
import { isRamp } from '../scene/paints.ts';
import type { Paint } from '../scene/paints.ts';
import { PALETTE_LENGTH, PALETTE_NAMES, paletteColour } from '../scene/palettes.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { Sight } from '../view/sight.ts';
import { SLOT_BITS } from './geometry-pass.ts';
import type { Gpu, Uniforms } from './gpu.ts';

const SOURCES = ['rgb', 'toned', 'tint', 'normal', 'class', 'scalar', 'height'];
const ROW_TEXELS = 7;

/** The colouring of every dataset in sight, frozen. */
export interface Painting {
  readonly rows: ReadonlyMap<number, readonly number[]>;
  /** Differs when the same points would get other colours. */
  readonly key: string;
  /** Differs when the sums of a smooth picture would. A ramp and its range come after those. */
  readonly sumsKey: string;
  readonly groups: number;
  readonly showsNormals: boolean;
}

/** Steep enough at 1 to leave two tones, and flat at -1. */
const contrastFactor = (contrast: number): number =>
  Math.tan((Math.PI / 4) * (1 + 0.98 * contrast));

function rowOf(
  dataset: SceneDataset,
  { colouring, scale, tint }: Paint,
  group: number,
  eyeHeight: number,
): number[] {
  const { style, layoutOffset } = dataset.facts;
  const { gamma, brightness, contrast } = style;
  const { matrix, recipe } = dataset.derived;
  const toned = colouring === 'rgb' && (gamma !== 1 || brightness !== 0 || contrast !== 0);
  const source = scale?.source ?? (toned ? 'toned' : colouring);
  // What the GPU's numbers are measured from, taken off here in float64.
  const zero = { height: eyeHeight - layoutOffset[2], scalar: recipe.scalarOffset, class: 0 };
  const mapping = (range: 'range' | 'autoRange'): number[] => {
    if (!scale || !isRamp(scale.palette)) return [0, 0];
    const [from, to] = scale[range];
    return [from - zero[scale.source], 1 / (to - from)];
  };
  return [
    ...[
      SOURCES.indexOf(source as string),
      scale ? PALETTE_NAMES.indexOf(scale.palette) : 0,
      ...mapping('range'),
    ],
    ...[1 / gamma, brightness, contrastFactor(contrast), 0],
    ...[...tint.map((value) => value / 255), 0],
    ...[group, ...mapping('autoRange'), 0],
    ...matrix.slice(0, 12),
  ];
}

export function paintingOf(sight: Sight, paintOf: (dataset: SceneDataset) => Paint): Painting {
  const groups = new Map<string, number>();
  const rows = new Map<number, number[]>();
  const summed: unknown[] = [];
  let showsNormals = false;
  for (const dataset of sight.inView) {
    const paint = paintOf(dataset);
    const { colouring, scale, tint } = paint;
    const kind =
      scale && isRamp(scale.palette) ? JSON.stringify([colouring, scale.autoRange]) : 'colour';
    if (!groups.has(kind)) groups.set(kind, groups.size);
    rows.set(
      dataset.slot % (1 << SLOT_BITS),
      rowOf(dataset, paint, groups.get(kind)!, sight.view.eye[2]),
    );
    summed.push(kind, colouring === 'tint' ? tint : colouring);
    showsNormals ||= colouring === 'normal';
  }
  return {
    rows,
    key: JSON.stringify([...rows]),
    sumsKey: JSON.stringify(summed),
    groups: groups.size,
    showsNormals,
  };
}

export class PaintTable {
  readonly #gpu: Gpu;
  readonly #palettes: WebGLTexture;
  #table?: { texture: WebGLTexture; slots: number; key: string };

  constructor(gpu: Gpu) {
    const { gl } = (this.#gpu = gpu);
    const bytes = new Uint8Array(4 * PALETTE_LENGTH * PALETTE_NAMES.length);
    PALETTE_NAMES.forEach((name, row) => {
      for (let i = 0; i < PALETTE_LENGTH; i++)
        bytes.set(paletteColour(name, i), 4 * (row * PALETTE_LENGTH + i));
    });
    this.#palettes = gpu.texture('RGBA8', PALETTE_LENGTH, PALETTE_NAMES.length);
    gl.texSubImage2D(
      gl.TEXTURE_2D,
      0,
      0,
      0,
      PALETTE_LENGTH,
      PALETTE_NAMES.length,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      bytes,
    );
  }

  uniformsOf({ rows, key }: Painting): Uniforms {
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
    }
    return { u_paints: this.#table.texture, u_palettes: this.#palettes };
  }

  release(): void {
    this.#gpu.release(this.#palettes, this.#table?.texture);
  }
}
