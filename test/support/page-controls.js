/** Reaches the parts of the page by their labels, as a user does. */

export const buttonIn = (scope, name) => scope.getByRole('button', { name, exact: true });

export const inspectorOf = (page) => page.getByRole('region', { name: 'Inspector', exact: true });

/** The rows of the scene list under a heading, such as "Measurements". */
export const rowsOf = (page, kind) => page.locator(`.scene-list ul[aria-label="${kind}"] > li`);

/** Runs anything in the list of commands: a tool, a job, a panel of settings. */
export async function runCommand(page, label) {
  await buttonIn(page, 'Commands').click();
  await buttonIn(page.getByRole('dialog', { name: 'Commands' }), label).click();
}

/** Opens a job, such as "Compare", unless it shows already. Returns its form. */
export async function openJob(page, title) {
  const form = inspectorOf(page).getByRole('region', { name: title, exact: true });
  if (!(await form.isVisible())) await runCommand(page, title);
  return form;
}

/** Selects a row of the scene list, and returns the inspector. */
export async function selectItem(page, name) {
  const row = buttonIn(page.getByRole('region', { name: 'Scene list' }), name);
  if ((await row.getAttribute('aria-current')) !== 'true') await row.click();
  return inspectorOf(page);
}
