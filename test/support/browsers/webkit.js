/** WebKit, the engine of Safari, through WebKitGTK's WebDriver server. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../../../scripts/find-program.js';
import { freePort, startDisplay, startProgram } from './processes.js';
import { webDriverTab } from './webdriver-tab.js';

const WINDOW = fileURLToPath(new URL('webkit-window.py', import.meta.url));
const PYTHON = '/usr/bin/python3';

export const isInstalled = () =>
  findProgram('WebKitWebDriver') &&
  findProgram('Xvfb') &&
  spawnSync(PYTHON, ['-c', 'import gi; gi.require_version("WebKit2", "4.1")']).status === 0;

const PATHS = {
  SetTimeouts: 'timeouts',
  SetWindowRect: 'window/rect',
  Navigate: 'url',
  ExecuteAsyncScript: 'execute/async',
  FindElement: 'element',
  ElementSendKeys: 'element/:id/value',
  PerformActions: 'actions',
};

async function request(url, parameters) {
  const response = await fetch(
    url,
    parameters && { method: 'POST', body: JSON.stringify(parameters) },
  );
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

export async function openTab(folder, { viewport, isPrivate }, onClose) {
  const display = await startDisplay(folder);
  onClose(display.stop);
  const port = await freePort();
  // The page's own text and boxes cost less on the processor than through an emulated GPU.
  const env = { ...display.env, WEBKIT_SKIA_ENABLE_CPU_RENDERING: '1' };
  const driver = startProgram('WebKitWebDriver', [`--port=${port}`], env);
  onClose(driver.stop);
  const root = `http://127.0.0.1:${port}`;
  await driver.whenReady(() => request(`${root}/status`));
  const ordinary = { 'webkitgtk:browserOptions': { binary: PYTHON, args: [WINDOW] } };
  const capabilities = { alwaysMatch: isPrivate ? {} : ordinary };
  const { sessionId } = await request(`${root}/session`, { capabilities });
  const session = `${root}/session/${sessionId}`;
  const send = (command, parameters) =>
    command === 'TakeScreenshot'
      ? request(`${session}/screenshot`)
      : request(`${session}/${PATHS[command].replace(':id', parameters.id)}`, parameters);
  return webDriverTab(send, viewport);
}
