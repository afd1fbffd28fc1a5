import './mesh.css';
import type { JSX } from 'preact';
import { meshOf } from '../../../engine/index.ts';
import type { PickedElement } from '../../../engine/index.ts';
import type { PageProps, SelectedLayers } from '../../page.ts';
import { Slider, Toggle } from '../../ui/fields.tsx';
import { typeOf } from '../../ui/inspecting.ts';
import { formatCount } from '../../ui/numbers.ts';
import { useValue } from '../../ui/value.ts';
import { pickedElementOf } from './picked-element.ts';

/** `IfcWallStandardCase` as "Wall standard case". */
const wordsOf = (type: string): string =>
  type.replace(/^Ifc/i, '').replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

function Values({
  rows,
}: {
  rows: readonly (readonly [string, string | undefined])[];
}): JSX.Element {
  const stated = rows.filter(([, value]) => value);
  return (
    <dl class="element-values">
      {stated.flatMap(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}
    </dl>
  );
}

function ElementDetails({ element }: { element: PickedElement }): JSX.Element {
  const { name, type, storey, globalId, properties = [] } = element;
  const inSet = (set: string): [string, string][] =>
    properties.filter((own) => own.set === set).map((own) => [own.name, own.value]);
  return (
    <section class="element" aria-label="Picked element">
      <strong>{name || 'Unnamed element'}</strong>
      <Values
        rows={[
          ['Type', type],
          ['Storey', storey],
          ['Global id', globalId],
        ]}
      />
      {[...new Set(properties.map(({ set }) => set))].map((set) => (
        <details key={set}>
          <summary>{set}</summary>
          <Values rows={inSet(set)} />
        </details>
      ))}
    </section>
  );
}

interface ChecklistProps {
  title: string;
  names: readonly string[];
  hidden: readonly string[];
  labelOf?: (name: string) => string;
  onChange: (hidden: string[]) => void;
}

function Checklist({
  title,
  names,
  hidden,
  labelOf = String,
  onChange,
}: ChecklistProps): JSX.Element {
  const others = (name: string): string[] => hidden.filter((own) => own !== name);
  return (
    <fieldset class="bare model-parts" hidden={names.length === 0}>
      <legend>{title}</legend>
      {names.map((name) => (
        <Toggle
          label={labelOf(name)}
          value={!hidden.includes(name)}
          onChange={(shown) => onChange(shown ? others(name) : [...hidden, name])}
        />
      ))}
    </fieldset>
  );
}

export function SurfacePanel({ page, datasets: [layer] }: PageProps & SelectedLayers): JSX.Element {
  const picked = useValue(pickedElementOf(page));
  const mesh = meshOf(layer);
  if (!mesh) return <></>;
  const { style } = mesh;
  return (
    <>
      <p class="muted">
        {formatCount(mesh.triangles)} triangles.
        {mesh.types.length > 0 && ' Click an element to see its properties.'}
      </p>
      {picked?.layer === layer && <ElementDetails element={picked.element} />}
      <Slider
        label="Opacity"
        min={0.05}
        max={1}
        step={0.05}
        value={style.opacity}
        onChange={(opacity) => mesh.setStyle({ opacity })}
      />
      <Toggle
        label="Wireframe"
        value={style.wireframe}
        onChange={(wireframe) => mesh.setStyle({ wireframe })}
      />
      {typeOf(layer) === 'points' && (
        <Toggle
          label="Show its points instead"
          value={style.asPoints}
          onChange={(asPoints) => mesh.setStyle({ asPoints })}
        />
      )}
      <Checklist
        title="Storeys"
        names={mesh.storeys.toReversed()}
        hidden={style.hiddenStoreys}
        onChange={(hiddenStoreys) => mesh.setStyle({ hiddenStoreys })}
      />
      <Checklist
        title="Types of element"
        names={mesh.types}
        labelOf={wordsOf}
        hidden={style.hiddenTypes}
        onChange={(hiddenTypes) => mesh.setStyle({ hiddenTypes })}
      />
    </>
  );
}
