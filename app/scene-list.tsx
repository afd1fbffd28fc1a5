import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ItemKey, PageProps, SceneItem } from './page.ts';
import { BIN_ICON, CLOSE_ICON, IconButton } from './ui/icon-button.tsx';

/** Rows are rendered again on every change, so a long list shows this many at a time. */
const PAGE_ROWS = 25;
/** A kind with more items than this starts folded, unless it is the first. */
const MAX_UNFOLDED = 8;

const TARGET = 'M12 3v4M12 17v4M3 12h4M17 12h4M12 7a5 5 0 1 0 .01 0';

export function findItem(items: readonly SceneItem[], key?: ItemKey): SceneItem | undefined {
  if (key === undefined) return undefined;
  let found = items.find((own) => own.key === key);
  for (const { members } of items) found ??= members && findItem(members(), key);
  return found;
}

function Row({ page, item }: PageProps & { item: SceneItem }): JSX.Element {
  const { key, name, summary, visible, busy, failed, show, zoomTo, remove, members } = item;
  const selected = page.selected.get() === key;
  const unfolded = members && findItem([item], page.selected.get()) !== undefined;
  function select(): void {
    page.selected.set(selected ? undefined : key);
    if (!selected) item.onSelect?.();
  }
  return (
    <li>
      <div class="row" data-selected={selected}>
        {show && (
          <label class="shown">
            <input
              type="checkbox"
              aria-label={`Show ${name}`}
              checked={Boolean(visible)}
              indeterminate={visible === 'partly'}
              disabled={failed}
              onChange={(event) => show(event.currentTarget.checked)}
            />
          </label>
        )}
        <button
          class="name"
          title={name}
          aria-label={name}
          aria-current={selected}
          aria-expanded={unfolded}
          disabled={failed && !members}
          onClick={select}
        >
          {name}
        </button>
        {summary && <span class="muted summary">{summary}</span>}
        {zoomTo && (
          <IconButton label={`Zoom to ${name}`} path={TARGET} disabled={failed} onClick={zoomTo} />
        )}
        {remove && (
          <IconButton
            label={`${busy ? 'Cancel' : 'Remove'} ${name}`}
            path={busy ? CLOSE_ICON : BIN_ICON}
            onClick={remove}
          />
        )}
      </div>
      {item.status?.(Boolean(unfolded))}
      {unfolded && <Rows page={page} label={name} items={members()} />}
    </li>
  );
}

type RowsProps = PageProps & { label: string; items: readonly SceneItem[] };

function Rows({ page, label, items }: RowsProps): JSX.Element {
  const [count, setCount] = useState(PAGE_ROWS);
  return (
    <>
      <ul class="items" aria-label={label}>
        {items.slice(0, count).map((item) => (
          <Row key={item.key} page={page} item={item} />
        ))}
      </ul>
      {items.length > count && (
        <button onClick={() => setCount(2 * count)}>Show more ({items.length - count} left)</button>
      )}
    </>
  );
}

function Kind({ first, ...rows }: RowsProps & { first: boolean }): JSX.Element {
  const [open, setOpen] = useState(first || rows.items.length <= MAX_UNFOLDED);
  return (
    <details class="kind" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {rows.label} ({rows.items.length})
      </summary>
      {open && <Rows {...rows} />}
    </details>
  );
}

/** Everything in the scene, under a heading for each kind. */
export function SceneList({ page, items }: PageProps & { items: SceneItem[] }): JSX.Element {
  const list = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    list.current!.querySelector('[data-selected=true]')?.scrollIntoView({ block: 'nearest' });
  }, [page.selected.get()]);
  return (
    <section ref={list} class="scene-list" aria-label="Scene list">
      {page.features.map(({ List }) => List && <List page={page} />)}
      {items.length === 0 && <p class="muted">What you open, measure or note is listed here.</p>}
      {[...new Set(items.map(({ kind }) => kind))].map((kind, index) => (
        <Kind
          key={kind}
          page={page}
          label={kind}
          first={index === 0}
          items={items.filter((own) => own.kind === kind)}
        />
      ))}
    </section>
  );
}
