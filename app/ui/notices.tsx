import type { JSX } from 'preact';
import { CLOSE_ICON, IconButton } from './icon-button.tsx';
import { useValue, Value } from './value.ts';

export interface Notice {
  readonly text: string;
  readonly kind: 'info' | 'error';
  readonly action?: { readonly label: string; run(): void };
}

const INFO_MILLISECONDS = 6000;
const MAX_NOTICES = 4;

/** Messages over the canvas. Errors and offers stay until they are dismissed. */
export class Notices {
  readonly list = new Value<readonly Notice[]>([]);

  /** Returns the function that takes it down. */
  info(text: string, action?: Notice['action']): () => void {
    const dismiss = this.#add({ text, kind: 'info', action });
    if (!action) setTimeout(dismiss, INFO_MILLISECONDS);
    return dismiss;
  }

  /** Cancelling is not an error, and is passed over. Returns the function that takes it down. */
  readonly error = (error: unknown): (() => void) => {
    if (error instanceof Error && error.name === 'AbortError') return () => {};
    const text = error instanceof Error ? error.message : String(error);
    return this.#add({ text, kind: 'error' });
  };

  /** Runs `work` at once, and shows its failure as an error. */
  async attempt(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.error(error);
    }
  }

  dismiss(notice: Notice): void {
    this.list.set(this.list.get().filter((other) => other !== notice));
  }

  #add(notice: Notice): () => void {
    this.list.set(
      [...this.list.get().filter(({ text }) => text !== notice.text), notice].slice(-MAX_NOTICES),
    );
    return () => this.dismiss(notice);
  }
}

export function NoticeList({ notices }: { notices: Notices }): JSX.Element {
  const list = useValue(notices.list);
  function act(notice: Notice): void {
    notices.dismiss(notice);
    notice.action!.run();
  }
  return (
    <div class="notices">
      {list.map((notice) => (
        <div
          key={notice}
          class={`notice ${notice.kind}`}
          role={notice.kind === 'error' ? 'alert' : 'status'}
        >
          <span>{notice.text}</span>
          {notice.action && <button onClick={() => act(notice)}>{notice.action.label}</button>}
          <IconButton label="Dismiss" path={CLOSE_ICON} onClick={() => notices.dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
