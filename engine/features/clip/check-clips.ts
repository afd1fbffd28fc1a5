/** Checks and copies clips, whether a caller or a saved scene gives them. */
import { checkedBox, cornersOf, lengthOf, listOf, vectorOf } from '../../scene/check-shapes.ts';
import type { Unchecked } from '../../scene/check-shapes.ts';
import { MAX_CLIPS, MAX_CORNERS } from '../../scene/clips.ts';
import type { Clip, ClipMode } from '../../scene/clips.ts';

const MODES: readonly unknown[] = ['inside', 'outside', 'highlight', 'off'] satisfies ClipMode[];

function checkedShape(clip: Unchecked): Clip {
  const { shape } = clip;
  const mode = clip.mode as ClipMode;
  if (!MODES.includes(mode)) {
    throw new TypeError('The mode of a clip must be "inside", "outside", "highlight" or "off".');
  }
  if (shape === 'polygon') return { shape, mode, corners: cornersOf(clip.corners, 3, 'A polygon') };
  if (shape !== 'box' && shape !== 'slab') {
    throw new TypeError('The shape of a clip must be "box", "polygon" or "slab".');
  }
  const centre = vectorOf(clip.centre, 'The centre of a clip');
  if (shape === 'slab') {
    const normal = vectorOf(clip.normal, 'The normal of a slab');
    lengthOf(Math.hypot(...normal), "The length of a slab's normal");
    const thickness = lengthOf(clip.thickness, 'The thickness of a slab');
    return { shape, mode, centre, normal, thickness };
  }
  return { shape, mode, centre, ...checkedBox(clip) };
}

function checkedClip(clip: Unchecked): Clip {
  const { name } = clip;
  if (name === undefined) return checkedShape(clip);
  if (typeof name !== 'string') throw new TypeError('The name of a clip must be text.');
  return { ...checkedShape(clip), name };
}

export function checkedClips(value: unknown): readonly Clip[] {
  const clips = listOf(value, checkedClip);
  if (clips.length > MAX_CLIPS)
    throw new RangeError(`A scene can have at most ${MAX_CLIPS} clips.`);
  if (
    clips.flatMap((clip) => (clip.shape === 'polygon' ? clip.corners : [])).length > MAX_CORNERS
  ) {
    throw new RangeError(`The polygons of a scene can have at most ${MAX_CORNERS} corners in all.`);
  }
  return clips;
}
