/**
 * Finds the tiles in view. The geometry is drawn again, with each fragment's page in place of its
 * colour. The GPU reduces that to one byte a page, so that little has to be read back.
 */
import { pause } from '../../../scheduler/pause.ts';
import prelude from '../../../shaders/prelude.glsl?raw';
import type { Gpu, Target } from '../../gpu/gpu.ts';
import type { LayerPass } from '../../scene/layer.ts';
import markPages from './mark-pages.vert.glsl?raw';

const MARKS_WIDTH = 256;
const POLL_MILLISECONDS = 4;

const MARK_PAGES = {
  vertex: prelude + markPages,
  fragment: `${prelude}flat in vec4 v_mark; out vec4 o_mark; void main() { o_mark = v_mark; }`,
};

/** The layer's own `main` still runs, so that what it discards wants no tile. */
const writingPages = (fragment: string): string => `#define main writeColour
${fragment}
#undef main
void main() {
  writeColour();
#ifdef IMAGE_SAMPLING
  o_sample = uvec4(g_wantedPage);
#else
  o_sample = uvec4(0u);
#endif
}`;

function drawPages(
  gpu: Gpu,
  target: Target,
  pass: LayerPass,
  draw: (pass: LayerPass) => void,
): void {
  const { gl } = gpu;
  gpu.bind(target);
  gl.depthMask(true);
  gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0]);
  gl.clearBufferfv(gl.DEPTH, 0, [1]);
  draw({
    ...pass,
    useProgram({ vertex, fragment }, ...rest) {
      const program = pass.useProgram({ vertex, fragment: writingPages(fragment) }, ...rest);
      gpu.bind(target);
      return program;
    },
  });
}

/** Leaves a byte for each page in the buffer that it returns. */
function markWanted(gpu: Gpu, wanted: Target, rows: number): WebGLBuffer {
  const { gl } = gpu;
  const marks = gpu.target(MARKS_WIDTH, rows, ['RGBA8']);
  gpu.bind(marks);
  gl.disable(gl.DEPTH_TEST);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE);
  gpu.use(MARK_PAGES, { u_wanted: wanted.colours[0], u_marksSize: [MARKS_WIDTH, rows] });
  gl.bindVertexArray(null);
  gl.drawArrays(gl.POINTS, 0, wanted.width * wanted.height);
  gl.disable(gl.BLEND);
  const buffer = gpu.buffer(gl.PIXEL_PACK_BUFFER, 4 * MARKS_WIDTH * rows, gl.STREAM_READ);
  gl.readPixels(0, 0, MARKS_WIDTH, rows, gl.RGBA, gl.UNSIGNED_BYTE, 0);
  gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
  gpu.release(marks);
  return buffer;
}

async function readMarks(gpu: Gpu, buffer: WebGLBuffer, pageCount: number): Promise<number[]> {
  const { gl } = gpu;
  const fence = gpu.fence();
  // A `Gpu` that has been disposed of owns no bytes, and its fences are gone.
  while (gpu.bytes > 0 && !gpu.hasPassed(fence)) await pause(POLL_MILLISECONDS);
  const marks = new Uint8Array(pageCount);
  if (gpu.bytes > 0) {
    gpu.borrow(() => {
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer);
      gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, marks);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
    });
  }
  gpu.release(buffer, fence);
  const pages: number[] = [];
  for (let page = 0; page < pageCount; page++) if (marks[page]) pages.push(page);
  return pages;
}

/** Draws at once, into a target of `size`, and resolves when the GPU has got that far. */
export function pagesInView(
  gpu: Gpu,
  pass: LayerPass,
  draw: (pass: LayerPass) => void,
  size: readonly [width: number, height: number],
  pageCount: number,
): Promise<number[]> {
  const wanted = gpu.target(...size, ['R32UI'], true);
  try {
    drawPages(gpu, wanted, pass, draw);
    const buffer = markWanted(gpu, wanted, Math.ceil(pageCount / (4 * MARKS_WIDTH)));
    return readMarks(gpu, buffer, pageCount);
  } finally {
    gpu.release(wanted);
  }
}
