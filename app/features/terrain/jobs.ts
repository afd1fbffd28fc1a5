/** The terrain jobs that change the scene. Each is one step to undo. */
import { addTerrainLayer, beginStep, classifyGround } from '../../../engine/index.ts';
import type { Dataset, GroundCount } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { Value } from '../../ui/value.ts';
import type { Work } from '../../ui/work-button.tsx';

/** Set while the user is asked whether to keep the ground that was found. */
export const questionOf = perPage(
  () => new Value<{ count: GroundCount; accept(): void } | undefined>(undefined),
);

/** The result takes the place of the original, which would cover it. */
function replace({ viewer }: Page, label: string, original: Dataset, result: Dataset): void {
  const endStep = beginStep(viewer);
  original.visible = false;
  endStep({ label, added: [result] });
}

export const findGround =
  (page: Page, dataset: Dataset, heightAboveGround: boolean): Work =>
  async (listeners) => {
    const question = questionOf(page);
    const confirm = (count: GroundCount): Promise<boolean> =>
      new Promise((resolve) =>
        question.set({
          count,
          accept() {
            question.set(undefined);
            resolve(true);
          },
        }),
      );
    const options = { ...listeners, heightAboveGround, confirm, preview: true };
    const result = await classifyGround(page.viewer, dataset, options).finally(() =>
      question.set(undefined),
    );
    if (!result) return undefined;
    replace(page, 'Find ground', dataset, result);
    return 'The new scan has the ground in class 2. The original is unchanged, and hidden for now.';
  };

export const showTerrain =
  (page: Page, dataset: Dataset, cell: number): Work =>
  async (listeners) => {
    replace(
      page,
      'Show the terrain',
      dataset,
      await addTerrainLayer(page.viewer, dataset, { ...listeners, cell }),
    );
    return 'The terrain is a layer of the scene. The scan is hidden for now.';
  };
