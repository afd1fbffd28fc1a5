import type { FileType } from '../../opening/file-type.ts';

const HEAD_BYTES = 8192;
const lastNameOf = (path: string): string => path.replace(/.*[\\/]/, '').toLowerCase();

/** Neither format has an extension of its own: both are told from scans by their content. */
export const photographFiles: FileType = {
  type: 'photographs',
  extensions: ['pose-table', 'e57-images'],
  companions: /\.(jpe?g|png)$/i,
  async claims({ path, file }, dropped) {
    const images = dropped.filter((own) => photographFiles.companions!.test(own.path));
    if (images.length === 0 || !/\.(csv|tsv|txt)$/i.test(path)) return false;
    const names = new Set(images.map((own) => lastNameOf(own.path)));
    const head = await file
      .slice(0, HEAD_BYTES)
      .text()
      .catch(() => '');
    const { imagesInTable } = await import('../../io/pose-tables.ts');
    return imagesInTable(head).some((own) => names.has(lastNameOf(own)));
  },
  load: () => import('./photograph-layer.ts'),
};
