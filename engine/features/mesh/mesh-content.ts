/** A mesh in a scene: its drawing, its style and its picks. */
import { perAxis, unionAll } from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { invert, transformBox, transformPoint } from '../../base/matrices.ts';
import { distance } from '../../base/vectors.ts';
import type { Mesh } from '../../formats/mesh/spec/mesh.ts';
import { internalsOf } from '../../gpu/layer-compositor.ts';
import type { FileContent, FileLayerHost } from '../../opening/file-type.ts';
import type { LayerPass } from '../../scene/layer.ts';
import { IMAGE_SAMPLING, ImageSet } from '../virtual-texture/api.ts';
import type { MeshStyle, MeshView } from './api.ts';
import { ChunkBuffers } from './chunk-buffers.ts';
import fragment from './mesh.frag.glsl?raw';
import vertex from './mesh.vert.glsl?raw';
import type { Chunk, Indices } from './model/chunk.ts';
import { segmentsOf } from './model/cut.ts';
import { movingIndices } from './model/levels.ts';
import { crossingNear } from './model/ray.ts';
import { changedStyle, DEFAULT_MESH_STYLE } from './style.ts';

const TEXTURED = { vertex, fragment: IMAGE_SAMPLING + fragment };
const UNTEXTURED = { vertex, fragment: `#define sampleImage(uv) vec4(1.0)\n${fragment}` };
const SHADING = 0.45;

type Draw = readonly [chunk: Chunk, indices: Indices];

export type MeshDescription = Pick<Mesh, 'materials' | 'images' | 'elements' | 'storeys'>;

export class MeshContent implements FileContent, MeshView {
  readonly triangles: number;
  readonly storeys: readonly string[];
  readonly types: readonly string[];
  bounds: Box;
  built?: Promise<void>;
  readonly #host: FileLayerHost;
  readonly #mesh: MeshDescription;
  readonly #images?: ImageSet;
  #style = DEFAULT_MESH_STYLE;
  #chunks: readonly Chunk[] = [];
  #buffers?: ChunkBuffers;

  constructor(host: FileLayerHost, mesh: MeshDescription, triangles: number, bounds: Box) {
    const { core, layer, cacheId, saved } = host;
    const { elements, storeys = [], images } = mesh;
    this.#host = host;
    this.#mesh = mesh;
    this.triangles = triangles;
    this.bounds = bounds;
    this.storeys = storeys.filter((name) => elements.some(({ storey }) => storey === name));
    this.types = [...new Set(elements.flatMap(({ type }) => type ?? []))].sort();
    const warn = (warning: string): void => layer.warn(warning);
    if (images.length > 0)
      this.#images = new ImageSet(core, { images, cacheId, signal: layer.signal, warn });
    try {
      this.#style = changedStyle(this.#style, saved);
    } catch {
      warn('its saved style is not valid, and was left out');
    }
  }

  get style(): MeshStyle {
    return this.#style;
  }

  get hidden(): boolean {
    return this.#style.asPoints;
  }

  setStyle(change: Partial<MeshStyle>): void {
    this.#style = changedStyle(this.#style, change);
    this.#host.changed();
  }

  /** Replaces what is drawn. The bounds of a draft's chunks are not those of the whole. */
  show(chunks: readonly Chunk[], isDraft: boolean): void {
    this.#buffers?.clear();
    this.#chunks = chunks;
    if (!isDraft) this.bounds = unionAll(chunks.map(({ box }) => box));
    this.#host.changed();
  }

  prepare(gl: WebGL2RenderingContext): void {
    this.#buffers = new ChunkBuffers(gl);
  }

  draw(pass: LayerPass): void {
    const draws = this.#drawsFor(pass);
    const isClear = ([{ material }]: Draw): boolean => this.#opacityOf(material) < 1;
    const [clear, opaque] = [draws.filter(isClear), draws.filter((own) => !isClear(own))];
    // The second call finds the tiles of the images that are in view, also through clear surfaces.
    if (this.#images)
      this.#images.draw(pass, (own) => this.#drawAll(own, own === pass ? opaque : draws));
    else this.#drawAll(pass, opaque);
    if (clear.length === 0) return;
    pass.seeThrough((own) => {
      this.#images?.bindAgain();
      this.#drawAll(own, clear);
    });
  }

  pick: FileContent['pick'] = ({ position, direction, tolerance }) => {
    const hit = crossingNear(this.#shownChunks(), position, direction, tolerance);
    if (!hit) return undefined;
    const element = this.#mesh.elements.at(hit.element);
    const isNamed = element?.name || element?.type;
    return { position: hit.position, element: isNamed ? structuredClone(element) : undefined };
  };

  *cut(point: Vec3, normal: Vec3): Generator<[Vec3, Vec3][]> {
    for (const chunk of this.#shownChunks()) yield segmentsOf(chunk, point, normal);
  }

  save(): MeshStyle {
    return this.#style;
  }

  dispose(): void {
    this.#buffers?.clear();
    this.#chunks = [];
  }

  #opacityOf(material: number): number {
    return (
      this.#style.opacity * (this.#style.wireframe ? 1 : this.#mesh.materials[material].colour[3])
    );
  }

  #shownChunks(): Chunk[] {
    const { hiddenStoreys, hiddenTypes } = this.#style;
    const hides = (names: readonly string[], name?: string): boolean =>
      name !== undefined && names.includes(name);
    return this.#chunks.filter(({ element }) => {
      const { storey, type } = this.#mesh.elements.at(element) ?? {};
      return !hides(hiddenStoreys, storey) && !hides(hiddenTypes, type);
    });
  }

  /** Far to near, which see-through surfaces need. A still picture has every triangle. */
  #drawsFor(pass: LayerPass): Draw[] {
    const { viewState, layer } = internalsOf(pass);
    const { matrix } = layer.derived;
    const eye = transformPoint(invert(matrix), viewState.view.eye);
    const nearestOf = ({ min, max }: Box): Vec3 =>
      perAxis((axis) => Math.max(min[axis], Math.min(max[axis], eye[axis])));
    const pixelAt = (away: number): number =>
      (viewState.view.orthographic ? 1 : Math.max(away, viewState.view.near)) /
      viewState.view.focal;
    const seen = this.#shownChunks()
      .filter(({ box }) => viewState.mayShow(transformBox(matrix, box)))
      .map((chunk) => ({ chunk, away: distance(eye, nearestOf(chunk.box)) }))
      .sort((a, b) => b.away - a.away)
      .map(({ chunk, away }) => ({ chunk, pixelLength: pixelAt(away) }));
    const levels = pass.moving ? movingIndices(seen) : undefined;
    return seen.map(({ chunk }, at) => [chunk, levels?.[at] ?? chunk.indices]);
  }

  #drawAll(pass: LayerPass, draws: readonly Draw[]): void {
    const { gl } = pass;
    const { wireframe } = this.#style;
    let current:
      | { origin: string; program: WebGLProgram; places: (WebGLUniformLocation | null)[] }
      | undefined;
    for (const [chunk, indices] of draws) {
      if (current?.origin !== String(chunk.origin)) {
        const program = pass.useProgram(this.#images ? TEXTURED : UNTEXTURED, chunk.origin);
        const names = ['materialColour', 'cutoff', 'shading'];
        const places = names.map((name) => gl.getUniformLocation(program, name));
        current = { origin: String(chunk.origin), program, places };
      }
      const { colour, image, wrap, cutoff = 0, unshaded } = this.#mesh.materials[chunk.material];
      const [colourPlace, cutoffPlace, shadingPlace] = current.places;
      gl.uniform4f(colourPlace, colour[0], colour[1], colour[2], this.#opacityOf(chunk.material));
      gl.uniform1f(cutoffPlace, cutoff);
      gl.uniform1f(shadingPlace, unshaded || wireframe ? 0 : SHADING);
      this.#images?.bind(current.program, chunk.uvs && image, wrap);
      this.#buffers!.draw(chunk, indices, wireframe);
    }
  }
}
