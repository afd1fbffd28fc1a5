/** Draws labels facing the camera. They are in the G-buffer, so pictures have them and clips cut them. */
import { invert, transformPoint } from '../../base/matrices.ts';
import { subtract } from '../../base/vectors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { internalsOf } from '../../gpu/layer-compositor.ts';
import type { LayerPass } from '../../scene/layer.ts';
import { LIFT_PER_TOLERANCE } from './line-renderer.ts';
import type { PathStyles } from './model/paths.ts';
import nearer from './nearer.glsl?raw';
import { placeLabels } from './place-labels.ts';
import type { ShownShapes } from './worker/tasks.ts';

/** In CSS pixels. */
const FONT_PIXELS = 13;
const OUTLINE_PIXELS = 2;
const ATLAS_PIXELS = 1024;

const SHADERS = {
  vertex: `
uniform vec3 u_anchor; // From the eye, in the layer's axes.
uniform ivec4 u_place; // The left and the top in the picture, from its bottom left, and the size.
void main() {
  placeVertex(u_anchor);
  ivec2 pixel = u_place.xy + u_place.zw * ivec2(gl_VertexID & 1, -(gl_VertexID >> 1));
  gl_Position = vec4(vec2(pixel) * u_clipPerPixel - 1.0, 0.0, 1.0);
}`,
  fragment: `${nearer}
uniform sampler2D u_atlas;
uniform ivec4 u_place;
uniform ivec2 u_corner; // The top left in the atlas.
uniform int u_colour;
uniform float u_lift;
void main() {
  ivec2 within = ivec2(int(gl_FragCoord.x) - u_place.x, u_place.y - 1 - int(gl_FragCoord.y));
  vec4 texel = texelFetch(u_atlas, u_corner + within, 0);
  if (texel.a < 0.5) discard;
  vec3 colour = vec3(ivec3(u_colour >> 16, u_colour >> 8, u_colour) & 255) / 255.0;
  // Any colour is lightened enough to be read against the dark outline.
  float lift = u_lift + float(u_place.z / 2 + 2 * u_place.w) * unitsPerPixel(dot(v_fromEye, u_forward));
  writeNearer(mix(colour, vec3(1.0), 0.5) * texel.r, lift);
}`,
};

/** The texts that were drawn lately, in rows. When it is full, it starts again. */
class TextAtlas {
  readonly gpu: Gpu;
  readonly pixelRatio: number;
  readonly texture: WebGLTexture;
  readonly rowHeight: number;
  readonly #size: number;
  readonly #context: OffscreenCanvasRenderingContext2D;
  readonly #widths = new Map<string, number>();
  readonly #corners = new Map<string, [number, number]>();
  #next: [number, number] = [0, 0];

  constructor(gpu: Gpu, pixelRatio: number) {
    this.gpu = gpu;
    this.pixelRatio = pixelRatio;
    this.#size = ATLAS_PIXELS * (pixelRatio > 1 ? 2 : 1);
    this.texture = gpu.texture('RGBA8', this.#size, this.#size);
    this.rowHeight = Math.ceil((1.25 * FONT_PIXELS + OUTLINE_PIXELS) * pixelRatio);
    const canvas = new OffscreenCanvas(this.#size, this.rowHeight);
    this.#context = Object.assign(canvas.getContext('2d', { willReadFrequently: true })!, {
      font: `600 ${FONT_PIXELS * pixelRatio}px system-ui, sans-serif`,
      textAlign: 'center',
      textBaseline: 'middle',
      lineJoin: 'round',
      lineWidth: 2 * OUTLINE_PIXELS * pixelRatio,
      fillStyle: '#fff',
    });
  }

  widthOf(text: string): number {
    if (!this.#widths.has(text)) {
      const width = this.#context.measureText(text).width + this.#context.lineWidth;
      this.#widths.set(text, Math.min(this.#size, Math.ceil(width)));
    }
    return this.#widths.get(text)!;
  }

  /** The texture must be bound. The place holds the text until the next call. */
  cornerOf(text: string): [number, number] {
    const known = this.#corners.get(text);
    if (known) return known;
    const [width, height, context] = [this.widthOf(text), this.rowHeight, this.#context];
    let [x, y] = this.#next;
    if (x + width > this.#size) [x, y] = [0, y + height];
    if (y + height > this.#size) {
      y = 0;
      this.#corners.clear();
    }
    context.clearRect(0, 0, width, height);
    context.strokeText(text, width / 2, height / 2, width);
    context.fillText(text, width / 2, height / 2, width);
    const { gl } = this.gpu;
    const { data } = context.getImageData(0, 0, width, height);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, x, y, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    this.#next = [x + width, y];
    this.#corners.set(text, [x, y]);
    return [x, y];
  }
}

export class LabelRenderer {
  #atlas?: TextAtlas;

  /** `paths` are those with a label to show. `colour` replaces their own. */
  draw(
    gpu: Gpu,
    pass: LayerPass,
    shapes: ShownShapes,
    { labels, colours }: PathStyles,
    paths: readonly number[],
    colour: number | undefined,
  ): void {
    if (paths.length === 0) return;
    const { gl } = gpu;
    const { viewState, layer } = internalsOf(pass);
    const { view } = viewState;
    const { matrix } = layer.derived;
    gl.activeTexture(gl.TEXTURE0);
    if (this.#atlas?.gpu !== gpu || this.#atlas.pixelRatio !== view.pixelRatio) this.release();
    const atlas = (this.#atlas ??= new TextAtlas(gpu, view.pixelRatio));
    const widthOf = (path: number): number => atlas.widthOf(labels[path]);

    const eye = transformPoint(invert(matrix), view.eye);
    const program = pass.useProgram(SHADERS, eye);
    const [anchorAt, placeAt, cornerAt, colourAt, liftAt, atlasAt] = [
      'anchor',
      'place',
      'corner',
      'colour',
      'lift',
      'atlas',
    ].map((name) => gl.getUniformLocation(program, `u_${name}`));
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, atlas.texture);
    gl.uniform1i(atlasAt, 0);
    gl.uniform1f(liftAt, LIFT_PER_TOLERANCE * shapes.tolerance);
    gl.bindVertexArray(null);
    for (const { path, anchor, middle } of placeLabels(view, matrix, shapes, paths, widthOf)) {
      const [width, height] = [widthOf(path), atlas.rowHeight];
      const [left, top] = [middle[0] - width / 2, middle[1] - height / 2].map(Math.round);
      gl.uniform3fv(anchorAt, subtract(anchor, eye));
      gl.uniform4i(placeAt, left, view.height - top, width, height);
      gl.uniform2iv(cornerAt, atlas.cornerOf(labels[path]));
      gl.uniform1i(colourAt, colour ?? colours[path]);
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
  }

  release(): void {
    this.#atlas?.gpu.release(this.#atlas.texture);
    this.#atlas = undefined;
  }
}
