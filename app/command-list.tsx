import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { commandsOf } from './commands.ts';
import type { Command, PageProps } from './page.ts';
import { Dialog } from './ui/dialog.tsx';
import './command-list.css';

/** The commands that have every word, with the usable ones first, and then by how well they match. */
function matching(commands: readonly Command[], search: string): Command[] {
  const typed = search.trim().toLowerCase();
  const words = typed.split(/\s+/);
  const has = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const rank = ({ label, enabled }: Command): number =>
    [enabled, label.toLowerCase() === typed, label.toLowerCase().startsWith(typed), has(label)]
      .map(Number)
      .reduce((sum, bit) => 2 * sum + bit);
  return commands
    .filter(({ label, about = '' }) => has(`${label} ${about}`))
    .sort((a, b) => rank(b) - rank(a));
}

export function CommandList({ page, onClose }: PageProps & { onClose: () => void }): JSX.Element {
  const [search, setSearch] = useState('');
  const body = useRef<HTMLDivElement>(null);
  const found = matching(commandsOf(page), search);

  function run(command: Command | undefined): void {
    if (!command?.enabled) return;
    // Closing gives the focus back first, so that the command can take it.
    body.current!.closest('dialog')!.close();
    onClose();
    command.run();
  }

  function pressKey(event: KeyboardEvent): void {
    const stops = [...body.current!.querySelectorAll<HTMLElement>('input, button:enabled')];
    const at = stops.indexOf(event.target as HTMLElement);
    if (event.key === 'ArrowDown') stops[(at + 1) % stops.length].focus();
    else if (event.key === 'ArrowUp') stops.at(at - 1)!.focus();
    else if (event.key === 'Enter' && at === 0) run(found[0]);
    else return;
    event.preventDefault();
  }

  return (
    <Dialog title="Commands" onClose={onClose}>
      <div class="stack commands" ref={body} onKeyDown={pressKey}>
        <input
          type="text"
          autofocus
          aria-label="Find a command"
          placeholder="What do you want to do?"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <ul>
          {found.map((command) => (
            <li key={command.label}>
              <button
                aria-label={command.label}
                aria-description={command.about}
                disabled={!command.enabled}
                onClick={() => run(command)}
              >
                <span>{command.label}</span>
                <kbd>{command.pressed ? 'On' : command.keys}</kbd>
                {command.about && <span class="muted">{command.about}</span>}
              </button>
            </li>
          ))}
        </ul>
        <p class="muted" role="status">
          {found.length === 0 && 'No command has these words. Try fewer, or others.'}
        </p>
      </div>
    </Dialog>
  );
}
