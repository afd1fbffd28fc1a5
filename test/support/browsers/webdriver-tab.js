/** A tab that is driven by WebDriver's commands, which Firefox and WebKit both understand. */
import { setTimeout as pause } from 'node:timers/promises';

const LOAD_MILLISECONDS = 120_000;

/** `send(command, parameters)` carries one command, under Marionette's name for it. */
export async function webDriverTab(send, viewport) {
  await send('SetTimeouts', { script: 170_000, pageLoad: LOAD_MILLISECONDS });
  const run = (script) => send('ExecuteAsyncScript', { script, args: [] });
  const tab = {
    /** WebKit may answer before the new document has loaded, so the old one is marked. */
    async goto(url) {
      await tab.run('Promise.resolve((document.isOld = true))');
      await send('Navigate', { url });
      const hasLoaded = "Promise.resolve(!document.isOld && document.readyState === 'complete')";
      // A script fails if its document goes meanwhile.
      for (const start = Date.now(); !(await tab.run(hasLoaded).catch(() => false));) {
        if (Date.now() - start > LOAD_MILLISECONDS) throw new Error(`${url} did not load.`);
        await pause(50);
      }
    },
    // Firefox's own Refresh command goes around the service worker.
    reload: async () => tab.goto(await tab.run('Promise.resolve(location.href)')),
    run: (expression) => run(`(${expression}).then(arguments[0])`),
    async setFiles(selector, paths) {
      const element = await send('FindElement', { using: 'css selector', value: selector });
      await send('ElementSendKeys', { id: Object.values(element)[0], text: paths.join('\n') });
    },
    drag(points) {
      const [first, ...rest] = points.map(([x, y]) => ({ type: 'pointerMove', x, y, duration: 0 }));
      const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
      const mouse = { type: 'pointer', id: 'mouse', parameters: { pointerType: 'mouse' } };
      return send('PerformActions', {
        actions: [{ ...mouse, actions: [first, down, ...rest, up] }],
      });
    },
    screenshot: async () => Buffer.from(await send('TakeScreenshot', { full: false }), 'base64'),
  };
  // The size that WebDriver sets includes the browser's own bars.
  const { width, height } = viewport;
  await send('SetWindowRect', { width, height });
  const bars = await tab.run('Promise.resolve(outerHeight - innerHeight)');
  if (bars > 0) await send('SetWindowRect', { width, height: height + bars });
  return tab;
}
