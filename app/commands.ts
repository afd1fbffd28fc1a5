import { perPage } from './page.ts';
import type { Command, Page, Panel, PageFeature } from './page.ts';
import { isEmpty, showJob } from './ui/inspecting.ts';
import { Value } from './ui/value.ts';

export const commandListOpenOf = perPage(() => new Value(false));

/** The title of the scene's panel that a command last asked for, in a new object each time. */
export const askedPanelOf = perPage(() => new Value<{ title: string } | undefined>(undefined));

export const applies = (page: Page, panel: Panel): boolean =>
  panel.when?.(page, {}) ?? !isEmpty(page);

function commandsOfFeature(page: Page, feature: PageFeature): Command[] {
  const { tools = [], jobs = [], scenePanels = [] } = feature;
  return [
    ...(feature.commands?.(page) ?? []),
    ...tools.map((tool) => {
      const pressed = page.tool.get() === tool.id;
      return { ...tool, pressed, run: () => page.tool.set(pressed ? undefined : tool.id) };
    }),
    ...jobs.map((job) => ({
      label: job.title,
      about: job.about,
      enabled: applies(page, job),
      run: () => showJob(page, job.title),
    })),
    ...scenePanels.map((panel) => ({
      label: panel.title,
      about: 'Settings of the whole scene',
      enabled: applies(page, panel),
      run() {
        askedPanelOf(page).set({ title: panel.title });
        showJob(page, undefined);
      },
    })),
  ];
}

/** Everything that the user can ask for, with `enabled` decided. */
export function commandsOf(page: Page): Command[] {
  const occupied = !isEmpty(page);
  return page.features
    .flatMap((feature) => commandsOfFeature(page, feature))
    .map((command) => ({ ...command, enabled: command.enabled ?? occupied }));
}
