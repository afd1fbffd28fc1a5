import type { Page } from '../page.ts';

export function openFiles({ viewer, notices }: Page, files: readonly File[]): void {
  for (const file of files) viewer.open(file).catch((error: unknown) => notices.error(error));
}
