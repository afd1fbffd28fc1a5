/** The reference models in the page: dropped, by URL, from `stillpoint view`, and offline. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { readMeshSource } from '../../../engine/formats/mesh/read-mesh.ts';
import { ROOT, startBrowser } from '../../support/browser.js';
import { COMMAND } from '../../support/command.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { serveFolder } from '../../support/file-server.js';
import { modelPath } from '../../support/mesh-files.js';
import { selectItem } from '../../support/page-controls.js';
import { drop } from '../../support/page-visits.js';
import { readWithThree } from './independent-readers.js';

/** three.js reads no IFC. `readers.test.js` checks these triangles against IfcOpenShell's. */
async function trianglesOfIfc(path) {
  const source = { kind: 'blob', name: path, blob: new Blob([readFileSync(path)]) };
  const { positions, indices } = await readMeshSource(source, {}, new AbortController().signal);
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex([...indices])
    .toNonIndexed();
}

describe.runIf(hasCorpus)('the reference models', () => {
  const names = hasCorpus ? readdirSync(modelPath('')).sort() : [];
  const all = (more) => names.map((name) => ({ name, state: 'ready', cached: true, ...more }));
  let browser;
  beforeAll(
    async () =>
      (browser = await startBrowser({
        viewport: { width: 760, height: 420 },
        serviceWorkers: 'allow',
      })),
  );
  afterAll(() => browser.close());

  async function layersOf(page, count) {
    await page.waitForFunction((own) => window.stillpoint?.layers.length === own, count);
    return page.evaluate(async () => {
      await window.stillpoint.settled();
      return window.stillpoint.layers.map(({ name, state, cached, error }) => ({
        name,
        state,
        cached,
        error: error?.message,
      }));
    });
  }

  test('open from a drop, and reopen with no network; a scan alone fetches no parser', async () => {
    const site = await serveFolder(join(ROOT, 'dist/app'));
    onTestFinished(() => site.close());
    const page = await browser.context.newPage();
    await page.goto(site.url);
    await drop(page, [corpusPath('pcd/lamppost.pcd')]);
    await layersOf(page, 1);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    const parsers = () =>
      new Set(
        site.requests
          .map(({ path }) => path)
          .filter((path) => /(gltf|draco|ifc|obj|stl|meshopt)[-_]/.test(path)),
      );
    expect([...parsers()]).toEqual([]);

    await page.evaluate(() => window.stillpoint.remove(window.stillpoint.layers[0]));
    await drop(page, names.map(modelPath));
    expect(await layersOf(page, names.length)).toEqual(all());
    expect(parsers().size).toBeGreaterThan(3);
    const isKept = (paths) =>
      Promise.all(paths.map((path) => caches.match(path))).then((found) => found.every(Boolean));
    await expect.poll(() => page.evaluate(isKept, [...parsers()]), { timeout: 60_000 }).toBe(true);
    await site.close();
    await page.reload();
    expect(await layersOf(page, names.length)).toEqual(all());
    await page.close();
  });

  test('a click shows an element in the inspector, where a storey can be hidden', async () => {
    const page = await browser.app();
    await drop(page, [modelPath('AC20-FZK-Haus.ifc')]);
    await layersOf(page, 1);
    const form = await selectItem(page, 'AC20-FZK-Haus.ifc');
    await form.getByLabel('Dachgeschoss').uncheck();
    const { x, y, width, height } = await page.locator('#view').boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
    const element = form.getByRole('region', { name: 'Picked element' });
    const text = await element.innerText();
    const { STILLPOINT_SCREENSHOTS: folder } = process.env;
    if (folder) await page.screenshot({ path: join(folder, 'model.png') });
    expect(text).toMatch(/Storey\s+Erdgeschoss/);
    await page.close();
  });

  test('open from stillpoint view', async () => {
    const child = spawn(process.execPath, [
      COMMAND,
      'view',
      ...names.map(modelPath),
      '--port',
      '0',
    ]);
    onTestFinished(() => child.kill());
    const page = await browser.context.newPage();
    await page.goto(String((await once(child.stdout, 'data'))[0]).trim());
    expect(await layersOf(page, names.length)).toEqual(all());
    await page.reload();
    expect(await layersOf(page, names.length)).toEqual(all());
    await page.close();
  });

  test('open from a URL, and are picked where three-mesh-bvh meets them', async () => {
    const models = await serveFolder(modelPath(''));
    onTestFinished(() => models.close());
    const page = await browser.bare({}, { width: 100, height: 100 });
    for (const name of names) {
      const geometry = await (name.endsWith('.ifc') ? trianglesOfIfc : readWithThree)(
        modelPath(name),
      );
      const tree = new MeshBVH(geometry);
      const { triangles, eye, picks } = await page.evaluate(async (url) => {
        const viewer = window.stillpoint;
        for (const layer of viewer.layers) viewer.remove(layer);
        const layer = await viewer.open(url);
        viewer.zoomTo();
        const picks = [];
        for (let at = 0; at < 25; at++)
          picks.push(await viewer.pick(34 + 8 * (at % 5), 34 + 8 * Math.floor(at / 5)));
        const { triangles } = window.api.meshOf(layer);
        return {
          triangles,
          eye: viewer.camera.position,
          picks: picks.flatMap((own) => (own ? [own.position] : [])),
        };
      }, models.url + name);
      expect(3 * triangles).toBe(geometry.attributes.position.count);
      expect(picks.length).toBeGreaterThan(5);
      const origin = new Vector3(...eye);
      const places = picks.map((own) => {
        const picked = new Vector3(...own);
        const ray = new Ray(origin, picked.clone().sub(origin).normalize());
        const hits = tree.raycast(ray, DoubleSide).sort((a, b) => a.distance - b.distance);
        return hits.findIndex(
          ({ point }) => point.distanceTo(picked) < 1e-5 * picked.distanceTo(origin),
        );
      });
      expect(places, name).not.toContain(-1);
      // A house has many outlines, and the GPU may round a line of sight to the far side of one.
      expect(places.filter(Boolean).length, name).toBeLessThanOrEqual(
        name.endsWith('.ifc') ? 2 : 0,
      );
    }
    await models.close();
    const warnings = await page.evaluate(
      async (url) => (await window.stillpoint.open(url)).warnings,
      `${models.url}143.glb`,
    );
    expect(warnings).toContainEqual(expect.stringMatching(/server could not be read/));
    expect(browser.errors).toEqual([]);
  });
});
