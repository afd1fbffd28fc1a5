/** Draws a drawing's lines and points, a fixed number of pixels wide. */
import { invert, transformPoint } from '../../base/matrices.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { internalsOf } from '../../gpu/layer-compositor.ts';
import type { LayerPass } from '../../scene/layer.ts';
import vertex from './lines.vert.glsl?raw';
import type { PathGroup } from './model/paths.ts';
import { TEXTURE_WIDTH } from './model/vertex-layout.ts';
import nearer from './nearer.glsl?raw';
import type { ShownShapes } from './worker/tasks.ts';

const fragment = `${nearer}
uniform vec2 u_lift; // In units, and in pixels.
flat in vec3 v_colour;
void main() {
  writeNearer(v_colour, u_lift.x + u_lift.y * unitsPerPixel(dot(v_fromEye, u_forward)));
}`;

/** A surface that is seen at a slant comes this much nearer across a point or a line. */
const LIFT_PIXELS = 8;
/** A draped line may lie a cell below the points, which is several cells along a slanting view. */
export const LIFT_PER_TOLERANCE = 3;

export class LineRenderer {
  #uploaded?: { gpu: Gpu; shapes: ShownShapes; texture: WebGLTexture };

  draw(
    gpu: Gpu,
    pass: LayerPass,
    shapes: ShownShapes,
    groups: readonly PathGroup[],
    { width, colour = -1 }: { width: number; colour?: number },
  ): void {
    const { gl } = gpu;
    const { viewState, layer } = internalsOf(pass);
    const { pixelRatio } = viewState.view;
    const eye = transformPoint(invert(layer.derived.matrix), viewState.view.eye);
    const program = pass.useProgram({ vertex, fragment }, eye);
    const at = (name: string): WebGLUniformLocation | null => gl.getUniformLocation(program, name);
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, this.#textureOf(gpu, shapes));
    gl.uniform1i(at('u_vertices'), 0);
    gl.uniform3fv(at('u_eyeHigh'), eye);
    gl.uniform3fv(
      at('u_eyeLow'),
      eye.map((value) => value - Math.fround(value)),
    );
    gl.uniform1f(at('u_widthPixels'), Math.max(1, width * pixelRatio));
    gl.uniform1i(at('u_colour'), colour);
    gl.uniform2f(at('u_lift'), LIFT_PER_TOLERANCE * shapes.tolerance, LIFT_PIXELS * pixelRatio);
    gl.bindVertexArray(null);
    for (const { firstPath, endPath } of groups) {
      const [first, end] = [shapes.starts[firstPath], shapes.starts[endPath]];
      gl.drawArrays(gl.TRIANGLES, 6 * first, 6 * (end - first));
    }
  }

  release(): void {
    this.#uploaded?.gpu.release(this.#uploaded.texture);
    this.#uploaded = undefined;
  }

  #textureOf(gpu: Gpu, shapes: ShownShapes): WebGLTexture {
    if (this.#uploaded?.gpu === gpu && this.#uploaded.shapes === shapes)
      return this.#uploaded.texture;
    this.release();
    const { gl } = gpu;
    const size = [TEXTURE_WIDTH, shapes.vertices.length / (4 * TEXTURE_WIDTH)] as const;
    const texture = gpu.texture('RGBA32UI', ...size);
    gl.texSubImage2D(
      gl.TEXTURE_2D,
      0,
      0,
      0,
      ...size,
      gl.RGBA_INTEGER,
      gl.UNSIGNED_INT,
      shapes.vertices,
    );
    this.#uploaded = { gpu, shapes, texture };
    return texture;
  }
}
