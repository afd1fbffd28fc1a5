/** The lines and cells of a table that names panoramas. */

export const IMAGE_NAME = /\.(jpe?g|png)$/i;

/** Enough for the most images that one table may name. */
export const MAX_TABLE_BYTES = 4 << 20;

export interface TableText {
  readonly titles: string[];
  /** Those that are neither blank nor comments, from the first that names an image. */
  readonly rows: { readonly line: number; readonly cells: string[] }[];
}

function cellsOf(line: string, separator: string | RegExp): string[] {
  const cells = [''];
  for (const [piece, quoted] of line.matchAll(/"((?:[^"]|"")*)"|[^"]+/g)) {
    const [first, ...rest] =
      quoted === undefined ? piece.split(separator) : [quoted.replaceAll('""', '"')];
    cells[cells.length - 1] += first;
    for (const cell of rest) cells.push(cell);
  }
  return cells.map((cell) => cell.trim());
}

export function splitTable(text: string): TableText {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const first = lines.findIndex((line) => /\.(jpe?g|png)\b/i.test(line) && line[0] !== '#');
  if (first < 0) return { titles: [], rows: [] };
  const separator = [';', '\t', ','].find((own) => lines[first].includes(own)) ?? /\s+/;
  // NavVis writes its headings as a comment, after a title and a colon.
  const header = (lines.slice(0, first).findLast(Boolean) ?? '').replace(/^#([^,;\t]*:)?\s*/, '');
  const rows = lines.flatMap((line, index) =>
    index < first || !line || line[0] === '#'
      ? []
      : { line: index + 1, cells: cellsOf(line, separator) },
  );
  return { titles: cellsOf(header, separator), rows };
}

/** The first cell of a row that names an image. */
export const imageIn = (cells: readonly string[]): string | undefined =>
  cells.find((cell) => IMAGE_NAME.test(cell));

export const imagesInTable = (text: string): string[] =>
  splitTable(text).rows.flatMap(({ cells }) => imageIn(cells) ?? []);
