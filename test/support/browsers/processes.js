/** The programs that a browser test starts. Each is a process group, so that its children end too. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { MESA_ENV } from '../mesa.js';

const LOG_CHARACTERS = 2000;
const START_MILLISECONDS = 90_000;

/** Its input closes when the test's process ends, however that happens, and its group then ends too. */
const END_WITH_PARENT = 'exec 3<&0; (read line <&3; kill 0) & exec "$@"';

export function startProgram(command, args, env = {}) {
  const child = spawn('sh', ['-c', END_WITH_PARENT, 'sh', command, ...args], {
    detached: true,
    env: { ...process.env, ...env },
  });
  let log = '';
  let hasEnded = false;
  const note = (text) => (log = (log + text).slice(-LOG_CHARACTERS));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', note);
  const ended = once(child, 'exit')
    .catch(note)
    .then(() => (hasEnded = true));

  function signal(name) {
    try {
      if (child.pid) process.kill(-child.pid, name);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }

  return {
    /** Calls `attempt` with the program's output until it gives a value, or the program ends. */
    async whenReady(attempt) {
      for (const start = Date.now(); !hasEnded && Date.now() - start < START_MILLISECONDS;) {
        const value = await Promise.resolve(log)
          .then(attempt)
          .catch(() => undefined);
        if (value) return value;
        await pause(50);
      }
      throw new Error(`${command} did not start. ${log}`);
    },
    async stop(signalName = 'SIGKILL') {
      signal(signalName);
      await ended;
    },
  };
}

/** An X server of the test's own. `env` makes a program use it, with its files under `home`. */
export async function startDisplay(home) {
  const xvfb = startProgram('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1200x24']);
  // This signal lets it remove its socket.
  const stop = () => xvfb.stop('SIGTERM');
  const number = await xvfb
    .whenReady((log) => /^(\d+)\n/m.exec(log)?.[1])
    .catch((error) => stop().then(() => Promise.reject(error)));
  const folders = ['CACHE', 'CONFIG', 'DATA'].map((kind) => [`XDG_${kind}_HOME`, home]);
  const env = { DISPLAY: `:${number}`, GDK_BACKEND: 'x11', WAYLAND_DISPLAY: '', HOME: home };
  return { env: { ...env, ...MESA_ENV, ...Object.fromEntries(folders) }, stop };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
