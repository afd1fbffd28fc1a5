import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { openUrls } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { frameOnArrival } from '../../ui/bring-into-view.ts';
import { ErrorLine } from '../../ui/error-line.tsx';

function headersOf(text: string): Record<string, string> | undefined {
  const lines = text.split('\n').filter((line) => line.trim());
  const pairs = lines.map((line) => {
    const [, name, value] = /^\s*([\w-]+)\s*:\s*(.*?)\s*$/.exec(line) ?? [];
    if (!name) throw new Error('Write each header on a line of its own, as Name: value.');
    return [name, value];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

export function UrlDialog({ page, onClose }: PageProps & { onClose: () => void }): JSX.Element {
  const [problem, setProblem] = useState('');

  function submit(event: JSX.TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const url = String(form.get('url')).trim();
    try {
      if (!/^https?:/i.test(url))
        throw new Error('The address must begin with https:// or http://.');
      frameOnArrival(
        page,
        openUrls(page.viewer, [{ url, headers: headersOf(String(form.get('headers'))) }]),
      );
      onClose();
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  return (
    <Dialog title="Open a URL" onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <label class="stack">
          <span>Address of a scan, an ept.json, or a Potree metadata.json or cloud.js</span>
          <input type="url" name="url" required autofocus placeholder="https://" />
        </label>
        <details>
          <summary>Request headers</summary>
          <label class="stack">
            <span class="muted">One a line. They go to that server only, and are never saved.</span>
            <textarea
              name="headers"
              rows={2}
              spellcheck={false}
              placeholder="Authorization: Bearer …"
            />
          </label>
        </details>
        <ErrorLine text={problem} />
        <div class="row">
          <button class="primary">Open</button>
        </div>
      </form>
    </Dialog>
  );
}
