import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { editingOf } from '../../../engine/index.ts';
import type { Selection } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { offerExport } from '../../ui/export-offer.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { ItemRow } from '../../ui/marks/item-row.tsx';
import { useValue } from '../../ui/value.ts';
import { Count } from './count.tsx';
import { MoveFields } from './move-fields.tsx';
import {
  activeSelection,
  attempt,
  choose,
  editStateOf,
  newSelection,
  runJob,
  TOOL,
} from './state.ts';
import './edit.css';

const DISPLAYS = [
  ['highlight', 'Highlighted'],
  ['hide', 'Hidden'],
  ['isolate', 'Alone'],
  ['off', 'Unmarked'],
] as const;

function Actions({ page, selection }: PageProps & { selection: Selection }): JSX.Element {
  const [classification, setClassification] = useState(2);
  const busy = useValue(editStateOf(page).job) !== undefined;
  const action = (label: string, act: () => void, disabled = selection.empty): JSX.Element => (
    <button disabled={disabled} onClick={() => attempt(page, act)}>
      {label}
    </button>
  );
  const exportPoints = (): void =>
    offerExport(page, {
      label: 'Export the selection',
      name: selection.name,
      write: (output, settings) => selection.export(output, settings),
    });
  const split = (): void =>
    void runJob(page, 'Splitting off', async (options) => {
      const { name } = await selection.split(options);
      return `${name} is now a dataset of its own.`;
    });
  return (
    <>
      <Count page={page} selection={selection} />
      <Choice
        label="Show"
        value={selection.display}
        options={DISPLAYS}
        onChange={(display) => (selection.display = display)}
      />
      <div class="row wrap">
        {action('Invert', () => selection.invert(), false)}
        {action('Clear', () => selection.clear())}
        {action('Export…', exportPoints)}
        {action('Delete points', () => selection.deletePoints())}
        {action('Split off', split, selection.empty || busy)}
      </div>
      {!selection.empty && (
        <>
          <div class="row edit-amount">
            <NumberField
              label="Class"
              {...{ min: 0, max: 255, step: 1, value: classification }}
              onChange={setClassification}
            />
            {action('Set class', () => {
              selection.classify(classification);
              page.notices.info(`The selected points now have class ${classification}.`);
            })}
          </div>
          <MoveFields page={page} selection={selection} />
        </>
      )}
    </>
  );
}

export function SelectionList({ page }: PageProps): JSX.Element {
  useViewer(page.viewer, 'change');
  useValue(editStateOf(page).chosen);
  const active = activeSelection(page);
  function begin(): void {
    newSelection(page);
    page.tool.set(TOOL);
  }
  return (
    <>
      <ul class="stack">
        {editingOf(page.viewer).selections.map((selection) => (
          <ItemRow
            key={selection}
            label="Name of the selection"
            value={selection.name}
            onChange={(name) => (selection.name = name)}
            onRemove={() => selection.remove()}
          >
            {selection === active ? (
              <Actions page={page} selection={selection} />
            ) : (
              <button onClick={() => choose(page, selection)}>Work on this selection</button>
            )}
          </ItemRow>
        ))}
      </ul>
      <button onClick={begin}>New selection</button>
    </>
  );
}
