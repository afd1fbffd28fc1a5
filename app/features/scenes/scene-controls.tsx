import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { scenesOf } from '../../../engine/index.ts';
import { openSceneFile } from '../open/api.ts';
import { pickFiles } from '../../ui/pick-files.ts';
import type { PageProps } from '../../page.ts';
import { download } from '../../ui/download.ts';
import { urlsIn } from './last-scene.ts';
import { linkTo } from './scene-link.ts';

/** Safari allows copying only during the click, and so takes a promise. Older Firefox takes none. */
async function copy(text: Promise<string>): Promise<void> {
  if (typeof ClipboardItem === 'undefined') return navigator.clipboard.writeText(await text);
  const blob = text.then((own) => new Blob([own], { type: 'text/plain' }));
  return navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })]);
}

export function SceneControls({ page }: PageProps): JSX.Element {
  const { viewer, notices } = page;
  const scenes = scenesOf(viewer);

  const [link, setLink] = useState('');
  const empty = viewer.layers.length === 0;

  function save(): void {
    const text = JSON.stringify(JSON.parse(scenes.save()), null, 2);
    download(new Blob([text, '\n'], { type: 'application/json' }), 'scene.stillpoint.json');
  }

  function load(): void {
    pickFiles(page, { accept: '.json' }, ([file]) => file && void openSceneFile(page, file));
  }

  async function copyLink(): Promise<void> {
    const scene = scenes.save({ portable: true });
    const urls = urlsIn(scene);
    if (!urls.some(Boolean)) {
      notices.info(
        'A link can only show scans that were opened from a URL. Save the scene instead.',
      );
      return;
    }
    const made = linkTo(scene);
    const caveat = urls.every(Boolean)
      ? ''
      : ' Whoever opens it will be asked for your local files.';
    try {
      await copy(made);
      notices.info(`The link is copied.${caveat}`);
    } catch {
      notices.info(`Copy the link from the panel.${caveat}`);
    }
    setLink(await made);
  }

  return (
    <>
      <div class="row wrap">
        <button disabled={empty} onClick={save}>
          Save scene
        </button>
        <button onClick={load}>Load scene…</button>
        <button disabled={empty} onClick={copyLink}>
          Copy link
        </button>
      </div>

      {link && (
        <input
          type="url"
          aria-label="Link to the view"
          readOnly
          value={link}
          onFocus={(event) => event.currentTarget.select()}
        />
      )}
      <p class="muted">A scene holds the view and its settings, not the points.</p>
    </>
  );
}
