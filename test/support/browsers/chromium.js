/** Chromium, through Playwright, with the few commands that the other two browsers have. */
import { launch } from '../browser.js';

/** No test runs without it. */
export const isInstalled = () => true;

export async function openTab(folder, { viewport, swiftShader }, onClose) {
  const context = await launch(folder, { viewport, swiftShader });
  onClose(() => context.close());
  const [page] = context.pages();
  return {
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    run: (expression) => page.evaluate(expression),
    setFiles: (selector, paths) => page.setInputFiles(selector, paths),
    async drag([first, ...rest]) {
      await page.mouse.move(...first);
      await page.mouse.down();
      for (const point of rest) await page.mouse.move(...point);
      await page.mouse.up();
    },
    screenshot: () => page.screenshot(),
  };
}
