import type { JSX } from 'preact';
import { commandListOpenOf, commandsOf } from './commands.ts';
import type { Command, PageProps } from './page.ts';
import { isBlank } from './ui/first-picture.ts';
import { Icon } from './ui/icon-button.tsx';
import { onDemand } from './ui/on-demand.tsx';
import { useValue } from './ui/value.ts';

const CommandList = onDemand(() => import('./command-list.tsx'), 'CommandList');

const MAGNIFIER = 'M10.5 4a6.5 6.5 0 1 0 .01 0M15.5 15.5L21 21';

function BarButton({ label, keys, button, pressed, enabled, run }: Command): JSX.Element {
  return (
    <button
      title={keys ? `${label} (${keys})` : label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={!enabled}
      onClick={() => run()}
    >
      <Icon path={button!.icon} />
      {button!.word}
    </button>
  );
}

/** The tools along the top of the canvas, and the ways of looking down its right side. */
export function Toolbars({ page }: PageProps): JSX.Element {
  const listing = commandListOpenOf(page);
  const commands = commandsOf(page);
  const buttonsOf = (bar: string): JSX.Element[] =>
    commands
      .filter(({ button }) => button?.bar === bar)
      .sort((a, b) => Number(a.button!.last ?? 0) - Number(b.button!.last ?? 0))
      .map((command) => <BarButton key={command.button!.word} {...command} />);
  return (
    <>
      {/* Shown from the start: without a GPU, painting icons the first time delays a picture. */}
      <div class="toolbar" role="toolbar" aria-label="Tools">
        <div>{buttonsOf('tools')}</div>
        <BarButton
          label="Commands"
          keys="Ctrl + K"
          button={{ bar: 'tools', word: 'Commands', icon: MAGNIFIER }}
          enabled
          run={() => listing.set(true)}
        />
      </div>
      <div
        class="toolbar view-bar"
        role="toolbar"
        aria-label="View"
        aria-orientation="vertical"
        hidden={isBlank(page)}
      >
        {buttonsOf('view')}
      </div>
      {useValue(listing) && <CommandList page={page} onClose={() => listing.set(false)} />}
    </>
  );
}
