import type { Viewer } from '../../../engine/index.ts';

export interface FrameFigures {
  /** What the browser says draws: a GPU, or a software renderer. */
  renderer: string;
  canvasPixels: [number, number];
  points: number;
  movingMedianMilliseconds: number;
  moving95thMilliseconds: number;
  secondsToSettle: number;
  pointsDrawn: number;
  pointsPerSecond: number;
}

const ORBIT_MILLISECONDS = 6000;
/** Frames before this let the frame budget adapt, and are not counted. */
const WARM_UP_MILLISECONDS = 1500;

function rendererOf(canvas: HTMLCanvasElement): string {
  const gl = canvas.getContext('webgl2')!;
  const names = gl.getExtension('WEBGL_debug_renderer_info');
  return String(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
}

function nextFrame(viewer: Viewer): Promise<void> {
  const before = viewer.stats.frames;
  return new Promise((resolve) => {
    const stop = viewer.on('frame', () => {
      if (viewer.stats.frames === before) return;
      stop();
      resolve();
    });
  });
}

/** Circles the camera's target once, then holds still until every point is drawn. */
export async function measureFrames(
  viewer: Viewer,
  canvas: HTMLCanvasElement,
): Promise<FrameFigures> {
  await viewer.settled();
  const { position, target } = viewer.camera;
  const [x, y] = [position[0] - target[0], position[1] - target[1]];
  const times: number[] = [];
  const start = performance.now();
  for (let now = start; now - start < ORBIT_MILLISECONDS || times.length === 0;) {
    const angle = (2 * Math.PI * (now - start + 1)) / ORBIT_MILLISECONDS;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    viewer.camera.set({
      position: [target[0] + x * cos - y * sin, target[1] + x * sin + y * cos, position[2]],
    });
    await nextFrame(viewer);
    const before = now;
    now = performance.now();
    if (before - start > WARM_UP_MILLISECONDS) times.push(now - before);
  }
  times.sort((a, b) => a - b);

  viewer.camera.set({ position });
  const rested = performance.now();
  await viewer.settled();
  const seconds = (performance.now() - rested) / 1000;
  const { pointsDrawn } = viewer.stats;
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return {
    renderer: rendererOf(canvas),
    canvasPixels: [canvas.width, canvas.height],
    points: viewer.datasets.reduce((sum, dataset) => sum + dataset.points, 0),
    movingMedianMilliseconds: rounded(times[Math.floor(times.length * 0.5)]),
    moving95thMilliseconds: rounded(times[Math.floor(times.length * 0.95)]),
    secondsToSettle: rounded(seconds),
    pointsDrawn,
    pointsPerSecond: rounded(pointsDrawn / seconds),
  };
}
