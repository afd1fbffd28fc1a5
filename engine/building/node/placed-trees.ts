/** Brings the trees of several inputs into the coordinate system of the first, as the page does. */
import { nameOfCrs } from '../../crs/describe-crs.ts';
import { placing } from '../../crs/georeference.ts';
import type { Georeference, Placing, SceneFrame } from '../../crs/georeference.ts';
import { projectorOf } from '../../crs/reprojection.ts';
import type { Reprojection } from '../../crs/reprojection.ts';
import { unitOfSize } from '../../crs/units.ts';
import type { TreeRef } from '../../formats/tree-format.ts';
import type { Job } from '../../reading/node/job.ts';
import type { PlacedModel } from '../../reading/placed-model.ts';
import { bareTree } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { ReadModel } from '../../reading/worker/read-model.ts';
import type { InputTrees } from './input-trees.ts';

export interface PlacedInput {
  readonly name: string;
  readonly trees: readonly QueryTree[];
  /** Present, in place of trees, for a mesh or a building model. */
  readonly model?: PlacedModel;
  /** How each tree, or the model, is converted. */
  readonly reprojections: (Reprojection | undefined)[];
  /** How the first input's projection stretches lengths. */
  readonly stretch: Placing['scale']['stretch'];
}

const MIXED_UNITS =
  'its heights are in another unit than x and y, and are taken as they are; add --convert-heights for true lengths';

const heightScaleOf = ({ reprojection }: Georeference): number => reprojection?.heightScale ?? 1;

type Part = TreeRef | ReadModel;

const partsOf = ({ refs, faces }: InputTrees): readonly Part[] => (faces ? [faces] : refs);

const locate = (part: Part, frame?: SceneFrame): Promise<Placing> =>
  placing('model' in part ? part.location : { ...part.info.schema, focus: part.info.focus }, frame);

function conversionNote(own: Georeference, first: Georeference): string | undefined {
  const [systems, firstSystems] = [own, first].map(({ reprojection }) => reprojection?.systems);
  const [from, to] = [systems?.from, firstSystems?.from ?? first.frame.crs].map(
    (crs) => crs && nameOfCrs(crs),
  );
  if (systems && systems.to === first.frame.crs && (!firstSystems || from !== to)) {
    return `its coordinate system differs, so it is converted from ${from} to ${to}`;
  }
  if (own.warning || heightScaleOf(own) === heightScaleOf(first)) return undefined;
  return "the unit of its heights differs, so they are converted to the first scan's";
}

/** Without `convertHeights`, heights keep the unit that the first input has for them. */
export async function placeInputs(
  { pool, warn }: Job,
  inputs: readonly InputTrees[],
  convertHeights: boolean,
): Promise<{ subjects: PlacedInput[]; unit?: string; metresPerUnit?: number }> {
  const firstPart = partsOf(inputs[0])[0];
  const first = await locate(firstPart);
  const undone = convertHeights || first.reprojection?.systems ? 1 : heightScaleOf(first);
  if (undone !== 1) warn(inputs[0].name, MIXED_UNITS);

  const subjects: PlacedInput[] = [];
  for (const input of inputs) {
    const { name, faces } = input;
    const warnings = new Set<string | undefined>();
    const trees: QueryTree[] = [];
    const reprojections: PlacedInput['reprojections'] = [];
    for (const part of partsOf(input)) {
      const own = part === firstPart ? first : await locate(part, first.frame);
      warnings.add(own.warning).add(conversionNote(own, first));
      const reprojection = { ...own.reprojection, heightScale: heightScaleOf(own) / undone };
      const moves =
        reprojection.systems || reprojection.planScale || reprojection.heightScale !== 1;
      const projector = moves ? await projectorOf(reprojection) : undefined;
      reprojections.push(projector && reprojection);
      const moved = projector && { placement: { reprojection }, boxOf: projector.box };
      if ('model' in part) projector?.forward(part.model.positions);
      else trees.push({ ...bareTree(pool, part), name, ...moved });
    }
    for (const warning of warnings) if (warning) warn(name, warning);
    subjects.push({
      name,
      trees,
      model: faces?.model,
      reprojections,
      stretch: first.scale.stretch,
    });
  }
  const { crs, metresPerUnit } = first.frame;
  const unit = undone === 1 ? unitOfSize(metresPerUnit, crs?.unit)?.unit : undefined;
  return { subjects, unit, metresPerUnit };
}
