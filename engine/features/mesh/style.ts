/** How a mesh is shown, and the check on a style that comes from a program or a saved scene. */
import * as v from 'valibot';
import { pathOfFault, text } from '../../base/validation.ts';
import type { MeshStyle } from './api.ts';

export const DEFAULT_MESH_STYLE: MeshStyle = {
  opacity: 1,
  wireframe: false,
  asPoints: false,
  hiddenStoreys: [],
  hiddenTypes: [],
};

const STYLE = v.object({
  opacity: v.pipe(v.number(), v.minValue(0), v.maxValue(1)),
  wireframe: v.boolean(),
  asPoints: v.boolean(),
  hiddenStoreys: v.array(text),
  hiddenTypes: v.array(text),
});

export function changedStyle(style: MeshStyle, change: unknown): MeshStyle {
  const changed = { ...style, ...(change as object) };
  const fault = pathOfFault(STYLE, changed);
  if (fault) throw new TypeError(`The "${fault[0]}" of a mesh's style is not valid.`);
  return v.parse(STYLE, changed);
}
