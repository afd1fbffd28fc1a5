/** Camera paths, played on the canvas or recorded frame by frame. */
import { coreOf } from '../../core.ts';
import type { CameraState, SceneCamera } from '../../frame/camera.ts';
import { drive } from '../../frame/flight.ts';
import { steeredCamera } from '../../gpu/steered-camera.ts';
import { lengthOf } from '../../scene/check-shapes.ts';
import type { Viewer } from '../../viewer.ts';
import { cameraPath } from './camera-path.ts';

export interface PathOptions {
  /** Default: two for each leg. */
  seconds?: number;
  signal?: AbortSignal;
}

export interface VideoOptions extends PathOptions {
  /** Default: 30. */
  framesPerSecond?: number;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

const LEG_SECONDS = 2;

interface Plan {
  at(share: number): CameraState;
  seconds: number;
  signal: AbortSignal;
  camera: SceneCamera;
}

function planOf(viewer: Viewer, views: readonly CameraState[], options: PathOptions): Plan {
  const core = coreOf(viewer);
  return {
    at: cameraPath(views),
    seconds: lengthOf(options.seconds ?? (views.length - 1) * LEG_SECONDS, 'The duration'),
    signal: AbortSignal.any([core.signal, options.signal ?? core.signal]),
    camera: steeredCamera(core),
  };
}

/** Moves smoothly through the views. False if something else moved the camera on the way. */
export async function playPath(
  viewer: Viewer,
  views: readonly CameraState[],
  options: PathOptions = {},
): Promise<boolean> {
  const { at, seconds, signal, camera } = planOf(viewer, views, options);
  const arrived = await drive(camera, at, seconds, signal);
  signal.throwIfAborted();
  return arrived;
}

/** Waits for the complete picture of a view, going back to it if anything moves the camera. */
async function settleAt(
  viewer: Viewer,
  { camera, signal }: Plan,
  view: CameraState,
): Promise<void> {
  for (let state; state !== camera.state;) {
    signal.throwIfAborted();
    camera.set(view);
    state = camera.state;
    await new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.addEventListener('abort', abort);
      const settled = viewer.settled().then(resolve, reject);
      void settled.finally(() => signal.removeEventListener('abort', abort));
    });
  }
}

async function encodeFrames(viewer: Viewer, plan: Plan, options: VideoOptions): Promise<Blob> {
  const { stage } = coreOf(viewer);
  const rate = lengthOf(options.framesPerSecond ?? 30, 'The frame rate');
  const frames = Math.max(2, Math.round(plan.seconds * rate));
  const { startVideo } = await import('./video-file.ts');
  const video = await startVideo(stage.canvas, rate);
  try {
    for (let frame = 0; frame < frames; frame++) {
      await settleAt(viewer, plan, plan.at(frame / (frames - 1)));
      stage.present();
      await video.addFrame();
      options.onProgress?.((frame + 1) / frames);
    }
    return await video.finish();
  } catch (error) {
    await video.cancel();
    throw error;
  }
}

const recording = new WeakSet<Viewer>();

/**
 * A video of that motion, of the canvas's size, in which every frame is the settled picture.
 * It is an MP4 if the browser can encode H.264, and a WebM otherwise: see the blob's type.
 */
export async function recordPath(
  viewer: Viewer,
  views: readonly CameraState[],
  options: VideoOptions = {},
): Promise<Blob> {
  const plan = planOf(viewer, views, options);
  if (recording.has(viewer)) throw new Error('This viewer is already recording a video.');
  const { controls } = coreOf(viewer);
  const before = plan.camera.state;
  recording.add(viewer);
  if (controls) controls.locked = true;
  try {
    return await encodeFrames(viewer, plan, options);
  } finally {
    recording.delete(viewer);
    if (controls) controls.locked = false;
    plan.camera.set(before);
  }
}
