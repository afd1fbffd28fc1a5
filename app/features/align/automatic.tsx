import type { JSX } from 'preact';
import { clipsOf, findAlignment, findJointAlignment, placementOf } from '../../../engine/index.ts';
import type { Dataset, JointAlignment } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Toggle } from '../../ui/fields.tsx';
import { change, lengthText, moveBy, preview, run, useAlignState } from './actions.ts';

const percent = (share: number): string => `${Math.round(100 * share)}%`;

const notesOf = (notes: readonly string[]): JSX.Element[] =>
  notes.map((note) => <p role="alert">Note: {note}.</p>);

function residualTable(
  page: Page,
  scans: readonly Dataset[],
  { matrices, links }: JointAlignment,
): JSX.Element {
  const nameOf = ({ moving, fixed }: (typeof links)[number]): string =>
    `${scans[moving].name} on ${scans[fixed].name}`;
  const alone = scans.filter((_, scan) => !matrices[scan]);
  return (
    <>
      <table class="figure-table" aria-label="Residuals">
        <tr>
          <th>Pair</th>
          <th>Overlap</th>
          <th>RMS</th>
          <th>Misclosure</th>
        </tr>
        {links.map((link) => (
          <tr>
            <td>{nameOf(link)}</td>
            <td>{percent(link.overlap)}</td>
            <td>{lengthText(page, link.rms)}</td>
            <td>{lengthText(page, Number(link.misclosure.toFixed(6)))}</td>
          </tr>
        ))}
      </table>
      {notesOf([
        ...alone.map(({ name }) => `${name} fits none of the others, and stays where it was`),
        ...links.flatMap((link) => link.warnings.map((own) => `for ${nameOf(link)}, ${own}`)),
      ])}
    </>
  );
}

/** The buttons that search for a fit. */
export function Automatic({ page, fixed }: PageProps & { fixed: Dataset }): JSX.Element {
  const { viewer } = page;
  const { scans, moving, ...state } = useAlignState(page);
  const hasClips = clipsOf(viewer).list.some(({ mode }) => mode === 'inside' || mode === 'outside');
  const clipped = hasClips && Boolean(state.clipped);

  const align = (refine: boolean): Promise<void> =>
    run(page, async (options) => {
      const settings = { ...options, refine, clipped: refine && clipped };
      const { matrix, overlap, rms, warnings } = await findAlignment(
        viewer,
        moving,
        fixed,
        settings,
      );
      const figures = (
        <>
          <p>
            The scans share {percent(overlap)} of the moved one, with a residual of{' '}
            {lengthText(page, rms)} (RMS).
          </p>
          {notesOf(warnings)}
        </>
      );
      moveBy(page, { moving, fixed }, matrix, figures);
    });

  const alignAll = (): Promise<void> =>
    run(page, async (options) => {
      const all = [fixed, ...scans.filter((own) => own !== fixed)];
      const found = await findJointAlignment(viewer, all, options);
      const joined = all.filter((_, scan) => found.matrices[scan]);
      placementOf(viewer, ...joined).applyEach(found.matrices.filter((own) => own !== null));
      preview(page, joined, residualTable(page, all, found));
    });

  return (
    <>
      <p class="muted">
        Align needs roughly level scans that share about 40%. Refine improves a fit that is already
        close.
      </p>
      <div class="row">
        <button class="primary" onClick={() => align(false)}>
          Align
        </button>
        <button onClick={() => align(true)}>Refine</button>
        {scans.length > 2 && scans.includes(fixed) && (
          <button onClick={alignAll}>Align all {scans.length} scans</button>
        )}
      </div>
      {hasClips && (
        <Toggle
          label="Refine on the clipped part only"
          value={clipped}
          onChange={(on) => change(page, { clipped: on })}
        />
      )}
    </>
  );
}
