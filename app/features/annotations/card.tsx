/** Shows the open annotation, or the form that edits it. */
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { annotationsOf, navigationOf } from '../../../engine/index.ts';
import type { Annotation } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { TextField } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { pickFiles } from '../../ui/pick-files.ts';
import { useValue } from '../../ui/value.ts';
import { LinkedText } from './linked-text.tsx';
import { pictureOfFile } from './picture-of-file.ts';
import { openedOf } from './state.ts';
import './annotations.css';

function Editor({ page, of }: PageProps & { of: Annotation }): JSX.Element {
  const { id, title, text, picture } = of;
  const annotations = annotationsOf(page.viewer);
  const fields = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const input = fields.current!.querySelector('input')!;
    input.focus();
    input.select();
  }, []);
  const addPicture = (): void =>
    pickFiles(page, { accept: 'image/*' }, ([file]) => {
      pictureOfFile(file)
        .then((own) => annotations.update(id, { picture: own }))
        .catch(page.notices.error);
    });
  return (
    <div class="stack" ref={fields}>
      <TextField
        label="Title"
        value={title}
        onChange={(typed) => annotations.update(id, { title: typed })}
      />
      <TextField
        label="Text"
        placeholder="Text. A web address becomes a link."
        lines={3}
        value={text}
        onChange={(typed) => annotations.update(id, { text: typed })}
      />
      <div class="row wrap">
        <button class="primary" onClick={() => openedOf(page).set({ id, editing: false })}>
          Done
        </button>
        <button onClick={() => annotations.update(id, { view: navigationOf(page.viewer).camera })}>
          Keep this view
        </button>
        <button onClick={picture ? () => annotations.update(id, { picture: '' }) : addPicture}>
          {picture ? 'Remove the picture' : 'Add a picture…'}
        </button>
      </div>
    </div>
  );
}

export function Card({ page }: PageProps): JSX.Element | null {
  useViewer(page.viewer, 'change');
  const { id, editing } = useValue(openedOf(page)) ?? {};
  const annotation = annotationsOf(page.viewer).list.find((own) => own.id === id);
  if (!annotation) return null;
  const { title, text, picture } = annotation;
  return (
    <section class="tool-card annotation" aria-label="Annotation">
      {editing ? (
        <Editor key={id} page={page} of={annotation} />
      ) : (
        <div class="stack">
          <h3>{title}</h3>
          {text && <LinkedText text={text} />}
          {picture && <img src={picture} alt={`The picture of ${title}`} />}
        </div>
      )}
      {!editing && (
        <button onClick={() => openedOf(page).set({ id: annotation.id, editing: true })}>
          Edit
        </button>
      )}
      <IconButton
        label="Close the annotation"
        path={CLOSE_ICON}
        onClick={() => openedOf(page).set(undefined)}
      />
    </section>
  );
}
