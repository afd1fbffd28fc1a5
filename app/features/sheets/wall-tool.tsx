import type { JSX } from 'preact';
import { navigationOf } from '../../../engine/index.ts';
import type { Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { showJob } from '../../ui/inspecting.ts';
import { PolylineTool } from '../../ui/shapes/polyline-tool.tsx';
import { JOB, wallOf } from './state.ts';

export function WallTool({ page }: PageProps): JSX.Element {
  /** The picture shows the side of the wall that the camera is on. */
  function finish([a, b]: readonly Vec3[]): void {
    const [x, y] = navigationOf(page.viewer).camera.position;
    const isInOrder = (b[0] - a[0]) * (y - a[1]) < (b[1] - a[1]) * (x - a[0]);
    wallOf(page).set(isInOrder ? { left: a, right: b } : { left: b, right: a });
    showJob(page, JOB);
  }
  return <PolylineTool page={page} kind="segment" onFinish={finish} />;
}
