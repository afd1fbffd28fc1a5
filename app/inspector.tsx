import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { applies, askedPanelOf } from './commands.ts';
import type { PageProps, SceneItem } from './page.ts';
import { TextField } from './ui/fields.tsx';
import { isBlank } from './ui/first-picture.ts';
import { CLOSE_ICON, IconButton } from './ui/icon-button.tsx';
import { isEmpty, showJob } from './ui/inspecting.ts';
import { Section } from './ui/section.tsx';
import { useValue } from './ui/value.ts';

interface SubjectProps {
  title: string;
  hidden?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

function Subject({ title, hidden, onClose, children }: SubjectProps): JSX.Element {
  const element = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    element.current!.parentElement!.scrollTop = 0;
    // The button that opened it may be gone, and the keyboard's place with it.
    if (document.activeElement === document.body) element.current!.focus({ preventScroll: true });
  }, []);
  return (
    <section class="subject" aria-label={title} hidden={hidden} tabIndex={-1} ref={element}>
      <header>
        <h2>{title}</h2>
        <IconButton label="Back to the scene" path={CLOSE_ICON} onClick={onClose} />
      </header>
      {children}
    </section>
  );
}

function ItemPanels({ page, item }: PageProps & { item: SceneItem }): JSX.Element {
  const { name, rename, layers: datasets = [] } = item;
  function renameTo(typed: string): void {
    void page.notices.attempt(() => {
      if (typed.trim()) rename!(typed.trim());
    });
  }
  const panels = page.features
    .flatMap(({ layerPanels = [] }) => (datasets.length > 0 ? layerPanels : []))
    .filter(({ when }) => when?.(page, { datasets }) ?? true);
  return (
    <Subject title={name} onClose={() => page.selected.set(undefined)}>
      <div class="stack">
        {rename && (
          <label class="field">
            <span>Name</span>
            <TextField label="Name" value={name} onChange={renameTo} />
          </label>
        )}
        {item.inspect?.()}
        {panels.map(({ title, Body }) => !title && <Body page={page} datasets={datasets} />)}
      </div>
      {panels.map(
        ({ title, open, Body }) =>
          title && (
            <Section key={title} title={title} open={open}>
              <Body page={page} datasets={datasets} />
            </Section>
          ),
      )}
    </Subject>
  );
}

function ScenePanels({ page }: PageProps): JSX.Element | null {
  const asked = useValue(askedPanelOf(page));
  if (isBlank(page) && !isEmpty(page)) return null;
  const jobs = page.features.flatMap((own) => own.jobs ?? []).filter((own) => applies(page, own));
  const panels = page.features
    .flatMap((own) => own.scenePanels ?? [])
    .filter((own) => applies(page, own));
  return (
    <>
      <div class="jobs" role="group" aria-label="Jobs">
        {jobs.map(({ title, about, badge }) => (
          <button key={title} title={about} onClick={() => showJob(page, title)}>
            {title}
            {badge?.(page) && ` (${badge(page)})`}
          </button>
        ))}
      </div>
      <div key={asked}>
        {panels.map(({ title, open, Body }) => (
          <Section
            key={title}
            title={title}
            open={asked ? asked.title === title : open}
            asked={asked?.title === title}
          >
            <Body page={page} />
          </Section>
        ))}
      </div>
    </>
  );
}

/** Shows the selected item; or else the open job; or else the jobs and settings of the scene. */
export function Inspector({ page, item }: PageProps & { item?: SceneItem }): JSX.Element {
  const job = page.features
    .flatMap((own) => own.jobs ?? [])
    .find((own) => own.title === page.job.get() && applies(page, own));
  return (
    <section class="inspector" aria-label="Inspector" data-job={Boolean(job && !item)}>
      {item && <ItemPanels key={item.key} page={page} item={item} />}
      {/* A job stays rendered behind a selection, so that its form and its work are kept. */}
      {job && (
        <Subject
          key={job}
          title={job.title}
          hidden={item !== undefined}
          onClose={() => page.job.set(undefined)}
        >
          <div class="stack">
            <job.Body page={page} />
          </div>
        </Subject>
      )}
      {!item && !job && <ScenePanels page={page} />}
    </section>
  );
}
