/** The one terrain job that the page runs at a time. It outlives the section that started it. */
import { beginStep, classifyGround } from '../../../engine/index.ts';
import type { Dataset, GridOptions, GroundCount, TerrainOutput } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { Value } from '../../ui/value.ts';
import { createFile } from '../export/api.ts';

type Listeners = Required<Pick<GridOptions, 'signal' | 'onProgress' | 'onWarning'>>;

export interface RunningJob {
  readonly percent: number;
  /** While the user is asked whether to keep the ground that was found. */
  readonly question?: { count: GroundCount; accept(): void };
  cancel(): void;
}

export const runningJobOf = perPage(() => new Value<RunningJob | undefined>(undefined));

/** `work` resolves with what to tell the user. */
async function run(
  page: Page,
  work: (listeners: Listeners) => Promise<string | undefined>,
): Promise<void> {
  const running = runningJobOf(page);
  const controller = new AbortController();
  const warnings: string[] = [];
  const onProgress = (fraction: number): void =>
    running.set({ percent: Math.floor(100 * fraction), cancel: () => controller.abort() });
  onProgress(0);
  try {
    const onWarning = (message: string): void => void warnings.push(`Note: ${message}.`);
    const outcome = await work({ signal: controller.signal, onProgress, onWarning });
    if (outcome) page.notices.info([outcome, ...warnings].join(' '));
  } catch (error) {
    page.notices.error(error);
  } finally {
    running.set(undefined);
  }
}

export const findGround = (
  page: Page,
  dataset: Dataset,
  heightAboveGround: boolean,
): Promise<void> =>
  run(page, async (listeners) => {
    const confirm = (count: GroundCount): Promise<boolean> =>
      new Promise((resolve) => {
        function accept(): void {
          listeners.onProgress(0.5);
          resolve(true);
        }
        runningJobOf(page).set({
          percent: 50,
          question: { count, accept },
          cancel: () => resolve(false),
        });
      });
    const result = await classifyGround(page.viewer, dataset, {
      ...listeners,
      heightAboveGround,
      confirm,
    });
    if (!result) return undefined;
    const endStep = beginStep(page.viewer);
    dataset.visible = false;
    endStep({ label: 'Find ground', added: [result] });
    return 'The new scan has the ground in class 2. The original is unchanged, and hidden for now.';
  });

/** The file appears only if `write` succeeds. */
export const saveFile = (
  page: Page,
  name: string,
  write: (output: TerrainOutput, listeners: Listeners) => Promise<string>,
): Promise<void> =>
  run(page, async (listeners) => {
    const file = await createFile(name);
    try {
      const content = await write(file.output, listeners);
      await file.finish();
      return `Saved ${file.name}: ${content}.`;
    } catch (error) {
      await file.discard();
      throw error;
    }
  });
