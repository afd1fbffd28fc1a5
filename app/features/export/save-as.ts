import type { ExportOutput } from '../../../engine/index.ts';
import { createFile } from './save-file.ts';

/** The file appears only if `write` succeeds. That resolves with a few words on what it holds. */
export async function saveAs(
  name: string,
  write: (output: ExportOutput) => Promise<string>,
): Promise<string> {
  const file = await createFile(name);
  try {
    const content = await write(file.output);
    await file.finish();
    return `Saved ${file.name}: ${content}.`;
  } catch (error) {
    await file.discard().catch(() => {});
    throw error;
  }
}
