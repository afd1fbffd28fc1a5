import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { agreement, ROOT } from '../support/browser.js';
import { temporaryFolder } from '../support/command.js';
import { serveFolder } from '../support/file-server.js';
import { lasFile } from '../support/las-file.js';
import { tilePoints } from '../support/survey-tiles.js';

const folder = temporaryFolder();
const isInstalled = (command) => !spawnSync(command, ['--help']).error;

/** Whatever Firefox still wants from the network goes to the test's own server, as its proxy. */
const preferences = (port) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'browser.aboutwelcome.enabled': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'webgl.force-enabled': true,
});

/** Runs in Firefox: opens a file in the page, then loads the page again with no file. */
async function visitTwice() {
  const frame = document.querySelector('iframe');
  const visits = [];
  for (const isFirst of [true, false]) {
    frame.src = `app/?visit=${visits.length}`;
    await new Promise((loaded) => (frame.onload = loaded));
    const { stillpoint: viewer, File, document: page } = frame.contentWindow;
    if (!viewer) throw new Error(page.body.innerText);
    const pause = (milliseconds) => new Promise((over) => setTimeout(over, milliseconds));
    if (isFirst) await viewer.open(new File([await (await fetch('scan.las')).blob()], 'scan.las'));
    while (viewer.datasets.length === 0) await pause(100);
    await viewer.settled();
    const [{ points, cached, state }] = viewer.datasets;
    const png = [...new Uint8Array(await (await viewer.snapshot()).arrayBuffer())];
    visits.push({ points, cached, state, png });
    // The page saves its scene a moment after it changes.
    if (isFirst) await pause(3000);
  }
  return visits;
}

test.runIf(isInstalled('firefox-esr') && isInstalled('xvfb-run'))(
  'in Firefox a scan settles, and comes back from the cache as the same picture',
  async () => {
    const reports = createServer().listen(0, '127.0.0.1');
    await once(reports, 'listening');
    const { port } = reports.address();
    const reported = new Promise((resolve) =>
      reports.on('request', async (request, response) => {
        if (request.url === '/report') resolve(await json(request));
        response.writeHead(204).end();
      }),
    );

    cpSync(join(ROOT, 'dist/app'), join(folder, 'app'), { recursive: true });
    writeFileSync(join(folder, 'scan.las'), lasFile(tilePoints(0, 0, 200)));
    const page = `<iframe width="480" height="360"></iframe><script type="module">
      const body = JSON.stringify(await (${visitTwice})().catch(String));
      fetch('http://127.0.0.1:${port}/report', { method: 'POST', mode: 'no-cors', body });</script>`;
    writeFileSync(join(folder, 'index.html'), page);
    const profile = join(folder, 'profile');
    mkdirSync(profile);
    const lines = Object.entries(preferences(port)).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`,
    );
    writeFileSync(join(profile, 'user.js'), lines.join(''));

    const server = await serveFolder(folder);
    const command = ['-a', 'firefox-esr', '--no-remote', '--profile', profile, server.url];
    const env = { ...process.env, HOME: folder };
    const firefox = spawn('xvfb-run', command, { detached: true, stdio: 'ignore', env });
    onTestFinished(() => {
      if (firefox.exitCode === null) process.kill(-firefox.pid);
      reports.close().closeAllConnections();
      return server.close();
    });

    const visits = await Promise.race([
      reported,
      once(firefox, 'exit').then(() => 'Firefox ended'),
    ]);
    const expected = { points: 40_000, cached: true, state: 'ready' };
    expect(visits).toMatchObject([expected, expected]);
    const [first, second] = visits.map(({ png }) => PNG.sync.read(Buffer.from(png)));
    const red = first.data.filter((value, at) => at % 4 === 0 && value > 100).length;
    expect(red / (first.width * first.height)).toBeGreaterThan(0.05);
    expect(agreement(first, second, 2)).toBeGreaterThan(0.99);
  },
);
