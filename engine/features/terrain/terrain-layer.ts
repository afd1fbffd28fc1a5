/** Draws a grid of heights, tinted by height and shaded from the north-west as maps are. */
import * as v from 'valibot';
import { bytesOfBase64 } from '../../base/base64.ts';
import type { Vec3 } from '../../base/box.ts';
import type { LayerContent } from '../../scene/layer.ts';
import { HEIGHT_GRID, MAX_STEPS } from './model/height-grid.ts';
import fragment from './terrain.frag.glsl?raw';
import vertex from './terrain.vert.glsl?raw';

const SHADERS = { vertex, fragment };
/** While the camera moves, only every second row and column is drawn. */
const MOVING_STRIDE = 2;

export function terrainLayer(data: unknown): LayerContent {
  const grid = v.safeParse(HEIGHT_GRID, data);
  const bytes = grid.success ? bytesOfBase64(grid.output.steps) : undefined;
  if (!grid.success || bytes!.length !== 2 * grid.output.width * grid.output.height)
    throw new Error('its grid of heights is damaged, or is from a later version of Stillpoint');
  const { origin, cell, step, width, height } = grid.output;
  const [west, south, base] = origin;
  let made: {
    gl: WebGL2RenderingContext;
    texture: WebGLTexture;
    vertexArray: WebGLVertexArrayObject;
  };
  return {
    bounds: {
      min: [west, south, base],
      max: [west + cell * (width - 1), south + cell * (height - 1), base + step * MAX_STEPS],
    },

    prepare(gl) {
      made = { gl, texture: gl.createTexture(), vertexArray: gl.createVertexArray() };
      gl.bindTexture(gl.TEXTURE_2D, made.texture);
      gl.pixelStorei(gl.UNPACK_ALIGNMENT, 2);
      const steps = new Uint16Array(bytes!.buffer);
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.R16UI,
        width,
        height,
        0,
        gl.RED_INTEGER,
        gl.UNSIGNED_SHORT,
        steps,
      );
      gl.pixelStorei(gl.UNPACK_ALIGNMENT, 4);
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    },

    draw({ gl, useProgram, moving }) {
      const program = useProgram(SHADERS, origin as Vec3);
      const stride = moving ? MOVING_STRIDE : 1;
      gl.activeTexture(gl.TEXTURE0);
      gl.bindTexture(gl.TEXTURE_2D, made.texture);
      gl.uniform1i(gl.getUniformLocation(program, 'steps'), 0);
      gl.uniform1i(gl.getUniformLocation(program, 'stride'), stride);
      gl.uniform3f(gl.getUniformLocation(program, 'unit'), cell, cell, step);
      gl.bindVertexArray(made.vertexArray);
      const [columns, rows] = [width, height].map((side) => Math.floor((side - 1) / stride));
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 2 * (columns + 1), rows);
    },

    dispose() {
      made?.gl.deleteTexture(made.texture);
      made?.gl.deleteVertexArray(made.vertexArray);
    },
  };
}
