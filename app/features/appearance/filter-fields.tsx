import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { appearanceOf } from '../../../engine/index.ts';
import type { Dataset, Filter } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { labelOfAttribute, scalarsOf } from './attribute-labels.ts';
import { Swatch } from './legend-view.tsx';
import { Limit } from './limit.tsx';

const LISTS = [
  ['classification', 'Classes shown'],
  ['scanIndex', 'Stations shown'],
] as const;

const LIST_MILLISECONDS = 250;

const hasLimits = ({ min, max }: Filter): boolean => min !== undefined || max !== undefined;

/** Hides classes and stations, and points outside ranges. The page keeps one filter an attribute. */
export function FilterFields({
  page: { viewer },
  dataset,
}: PageProps & { dataset: Dataset }): JSX.Element {
  useViewer(viewer, 'frame', LIST_MILLISECONDS);
  // Rows that are on show, even while they have no limits.
  const [opened, setOpened] = useState<string[]>([]);
  if (!viewer.datasets.includes(dataset)) return <></>;
  const appearance = appearanceOf(viewer);
  const { filters } = appearance.styleOf(dataset);
  const filterOn = (attribute: string): Filter =>
    filters.find((own) => own.attribute === attribute) ?? { attribute };

  function change(attribute: string, part: Partial<Filter>): void {
    const before = filterOn(attribute);
    const after = { ...before, ...part };
    const needed = hasLimits(after) || after.except?.length;
    appearance.setStyle(dataset, {
      filters: [...filters.filter((own) => own !== before), ...(needed ? [after] : [])],
    });
  }

  function close(attribute: string): void {
    setOpened(opened.filter((other) => other !== attribute));
    change(attribute, { min: undefined, max: undefined });
  }

  const limited = [
    ...new Set([...opened, ...filters.filter(hasLimits).map(({ attribute }) => attribute)]),
  ];
  const others = scalarsOf([dataset]).filter((name) => !limited.includes(name));
  return (
    <>
      {LISTS.map(([attribute, title]) => {
        const categories = appearance.categoriesOf(dataset, attribute);
        const { except = [] } = filterOn(attribute);
        if (categories.length < 2 && except.length === 0) return null;
        const toggle = (value: number): void =>
          change(attribute, {
            except: except.includes(value)
              ? except.filter((own) => own !== value)
              : [...except, value],
          });
        return (
          <fieldset class="bare shown-list">
            <legend class="muted">{title}</legend>
            {categories.map(({ value, name, colour }) => (
              <label class="toggle" key={value}>
                <input
                  type="checkbox"
                  checked={!except.includes(value)}
                  onChange={() => toggle(value)}
                />
                <Swatch colour={colour} /> {name}
              </label>
            ))}
          </fieldset>
        );
      })}
      {limited.map((attribute) => {
        const [label, { min, max }] = [labelOfAttribute(attribute), filterOn(attribute)];
        return (
          <fieldset class="bare shown-list" key={attribute}>
            <legend class="muted">{label} shown, from and to</legend>
            <div class="row">
              <Limit
                label={`Least ${label}`}
                value={min}
                onChange={(value) => change(attribute, { min: value })}
              />
              <Limit
                label={`Greatest ${label}`}
                value={max}
                onChange={(value) => change(attribute, { max: value })}
              />
              <IconButton
                label={`Remove the filter on ${label}`}
                path={CLOSE_ICON}
                onClick={() => close(attribute)}
              />
            </div>
          </fieldset>
        );
      })}
      {others.length > 0 && (
        <Choice
          label="Filter by"
          value=""
          options={[
            ['', 'Choose…'],
            ...others.map((name) => [name, labelOfAttribute(name)] as const),
          ]}
          onChange={(attribute) => setOpened([...limited, attribute])}
        />
      )}
    </>
  );
}
