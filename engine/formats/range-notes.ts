/** What a reader finds while it reads a range, and the warnings that this makes for a whole file. */

/** A line of text that a notice is about. */
export interface NoticeExample {
  /** The line ends between the start of the range and this line. */
  readonly lineEndsBefore: number;
  /** Continues "line 12", as in `has no number in column 2: "4,,6"`. */
  readonly detail: string;
}

/** Something that happened `count` times. Notices with the same words are added up. */
export interface Notice {
  /** These follow the count, as in "row was left out" and "rows were left out". */
  readonly singular: string;
  readonly plural: string;
  readonly count: number;
  /** The first few, in the file's order. */
  readonly examples?: readonly NoticeExample[];
}

/** Plain data. A reader adds to the notes of its `ReadContext`. */
export interface RangeNotes {
  /** The line ends in the range. Those of the first range include all that come before it. */
  lineEnds: number;
  /** Records that gave no point and have a notice. They do not make a file count as cut short. */
  rowsLeftOut: number;
  readonly notices: Notice[];
  /** Those that are told as they are, and not counted. */
  warnings?: string[];
}

export const emptyNotes = (): RangeNotes => ({ lineEnds: 0, rowsLeftOut: 0, notices: [] });

/** A warning gives the content of this many lines, and only the numbers of further ones. */
const QUOTED_LINES = 3;
export const NAMED_LINES = 20;

interface Total {
  readonly singular: string;
  count: number;
  readonly lines: { number: number; detail: string }[];
}

function warningOf(plural: string, { singular, count, lines }: Total): string {
  const summary = `${count} ${count === 1 ? singular : plural}`;
  if (lines.length === 0) return summary;
  const parts = lines.slice(0, QUOTED_LINES).map((line) => `line ${line.number} ${line.detail}`);
  const others = lines.slice(QUOTED_LINES, NAMED_LINES).map((line) => line.number);
  const unnamed = count - parts.length - others.length;
  if (others.length > 0) {
    const more = unnamed > 0 ? ` and ${unnamed} more` : '';
    parts.push(`also ${others.length === 1 ? 'line' : 'lines'} ${others.join(', ')}${more}`);
  }
  return `${summary}: ${parts.join('; ')}`;
}

/** One warning for each kind of notice. `ranges` holds the notes of every range, in order. */
export function warningsOfNotes(ranges: readonly RangeNotes[]): string[] {
  const totals = new Map<string, Total>();
  let firstLine = 1;
  ranges.forEach(({ lineEnds, notices }) => {
    for (const { singular, plural, count, examples = [] } of notices) {
      const total = totals.get(plural) ?? { singular, count: 0, lines: [] };
      totals.set(plural, total);
      total.count += count;
      for (const { lineEndsBefore, detail } of examples.slice(0, NAMED_LINES)) {
        total.lines.push({ number: firstLine + lineEndsBefore, detail });
      }
    }
    firstLine += lineEnds;
  });
  const counted = [...totals].map(([plural, total]) => warningOf(plural, total));
  return [...counted, ...ranges.flatMap(({ warnings = [] }) => warnings)];
}
