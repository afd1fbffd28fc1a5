import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { formatMatrix, historyOf, parseMatrix, placementOf } from '../../../engine/index.ts';
import type { Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { DatasetChoice } from '../../ui/dataset-choice.tsx';
import { download } from '../../ui/download.ts';
import { TextField, Toggle } from '../../ui/fields.tsx';
import { Section } from '../../ui/section.tsx';
import { useValue } from '../../ui/value.ts';
import { change, moveBy, run, useAlignState } from './actions.ts';
import { Automatic } from './automatic.tsx';
import { PairList } from './pair-list.tsx';
import { TOOLS } from './state.ts';
import './align.css';

const TOOL_LABELS = [
  [TOOLS.handles, 'Use handles'],
  [TOOLS.pairs, 'Pick pairs'],
  [TOOLS.level, 'Level on a plane'],
];

function ByHand({ page }: PageProps): JSX.Element {
  const { scale = false, pairs } = useAlignState(page);
  const tool = useValue(page.tool);
  return (
    <>
      <div class="align-tools">
        {TOOL_LABELS.map(([id, label]) => (
          <button
            aria-pressed={tool === id}
            onClick={() => page.tool.set(tool === id ? undefined : id)}
          >
            {label}
          </button>
        ))}
        <button onClick={() => change(page, { pairs: [...pairs, {}] })}>Type a pair</button>
      </div>
      <PairList page={page} />
      <Toggle
        label="Allow a change of scale"
        value={scale}
        onChange={(on) => change(page, { scale: on })}
      />
    </>
  );
}

function MatrixText({ page, disabled }: PageProps & { disabled: boolean }): JSX.Element {
  const { matrixText, moving, fixed } = useAlignState(page);
  const apply = (): void =>
    moveBy(
      page,
      { moving, fixed },
      parseMatrix(matrixText),
      <p>The scan has been moved by the matrix.</p>,
    );
  function save(): void {
    const text = `${formatMatrix(placementOf(page.viewer, moving).matrix)}\n`;
    download(new Blob([text], { type: 'text/plain' }), `${moving.name} matrix.txt`);
  }
  return (
    <>
      <TextField
        label="Matrix"
        placeholder="Paste a 4 × 4 matrix, row by row"
        lines={4}
        value={matrixText}
        onChange={(text) => change(page, { matrixText: text })}
      />
      <div class="row">
        <button disabled={disabled} onClick={() => run(page, apply)}>
          Apply the matrix
        </button>
        <button title="All the moves of this scan as one matrix" onClick={save}>
          Save its whole matrix
        </button>
      </div>
    </>
  );
}

export function AlignForm({ page }: PageProps): JSX.Element | null {
  const { scans, targets, moving, fixed, running, preview } = useAlignState(page);
  const history = historyOf(page.viewer);
  // The preview ends once its step is no longer the one that an undo would take back.
  const isPreviewing =
    preview !== undefined && history.undoLabel === preview.step && !history.redoLabel;
  const keep = (): void => change(page, { preview: undefined });
  useLayoutEffect(() => void (preview && !isPreviewing && keep()));
  if (!moving) return null;

  const choice = (
    label: string,
    side: 'moving' | 'fixed',
    among: readonly Dataset[],
    value: Dataset,
  ): JSX.Element => (
    <DatasetChoice
      {...{ label, among, value }}
      onChange={(own) => change(page, { [side]: own, pairs: [], plane: [] })}
    />
  );
  return (
    <>
      {choice('Move', 'moving', scans, moving)}
      {fixed ? (
        choice('Onto', 'fixed', targets, fixed)
      ) : (
        <p class="muted">Open a second scan or a model to align to.</p>
      )}
      {running && (
        <div class="row">
          <button onClick={running.cancel}>Cancel</button>
          <progress aria-label="Align" value={running.fraction} />
        </div>
      )}
      {isPreviewing && !running && (
        <div class="stack" role="group" aria-label="Alignment">
          {preview.figures}
          <div class="row">
            <button class="primary" onClick={keep}>
              Keep
            </button>
            <button onClick={() => history.undo()}>Move back</button>
          </div>
        </div>
      )}
      {fixed && !running && !isPreviewing && <Automatic page={page} fixed={fixed} />}
      <Section title="By hand" open>
        <ByHand page={page} />
      </Section>
      <Section title="As a matrix">
        <MatrixText page={page} disabled={isPreviewing || running !== undefined} />
      </Section>
    </>
  );
}
