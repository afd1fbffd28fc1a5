/** A registered layer and a scan in one scene, at map coordinates. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { picture, ROOT, settledPicture } from '../../support/browser.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFolder } from '../../support/file-server.js';
import {
  BACKGROUND,
  coloured,
  pixelAt,
  ply,
  shareOf,
  sheet,
} from '../../support/painted-scenes.js';

const SITE = [512_345.5, 5_412_345.25, 300];
const at = (x, y, z) => [SITE[0] + x, SITE[1] + y, SITE[2] + z];
const RED = [255, 0, 0];
const GREEN = [0, 255, 0];
const BLUE = [0, 0, 255];

/** At height 0 a pixel is 1 cm, so (x, y) is at column 80 + 100 x and row 60 - 100 y. */
const ABOVE = { position: at(0, 0, 0.6), target: SITE, fieldOfView: 90, projection: 'perspective' };
const GROUND = ply(
  sheet([-0.4, -0.4, 0.4, 0.4], 0.005, (x, y) =>
    coloured({ x: SITE[0] + x, y: SITE[1] + y, z: SITE[2] }, RED),
  ),
).toString('base64');
/** Their tops are 2 mm above and 2 mm below the ground, and both jut out beyond it. */
const OVER = { centre: at(-0.4, 0, 0), size: [0.4, 0.4, 0.004], colour: [0, 1, 0] };
const UNDER = { centre: at(0.4, 0, -0.004), size: [0.4, 0.4, 0.004], colour: [0, 0, 1] };

let server;
beforeAll(async () => {
  server = await serveFolder(ROOT);
});
afterAll(() => server.close());

function expectColour(shown, rect, colour) {
  expect(
    shareOf(shown, rect, (own) => `${own}` === `${colour}`),
    `${rect}`,
  ).toBe(1);
}

function expectSite(shown) {
  expectColour(shown, [21, 41, 59, 79], GREEN);
  expectColour(shown, [62, 41, 118, 79], RED);
  expectColour(shown, [123, 41, 139, 79], BLUE);
  expectColour(shown, [0, 0, 19, 120], BACKGROUND);
}

describe.for(BROWSERS)('in %s', (name) => {
  const runs = hasBrowser(name);
  const testInChromium = name === 'chromium' ? test.runIf(runs) : () => {};
  let tab;
  beforeAll(async () => {
    if (!runs) return;
    tab = await openBareTab(name, server);
    await tab.evaluate(
      async ([ground, url]) => {
        const { boxLayer } = await new Function('url', 'return import(url)')(url);
        const bytes = Uint8Array.from(atob(ground), (letter) => letter.charCodeAt(0));
        Object.assign(window, { boxLayer, ground: new File([bytes], 'ground.ply') });
        window.startViewer = (options) => {
          window.stillpoint?.dispose();
          const canvas = document.createElement('canvas');
          canvas.style = 'width: 160px; height: 120px';
          document.querySelector('canvas').replaceWith(canvas);
          const viewer = new window.api.Viewer(canvas, {
            cache: false,
            fadeMilliseconds: 0,
            ...options,
          });
          window.api.appearanceOf(viewer).set({ eyeDome: 0, brighten: false });
          return (window.stillpoint = viewer);
        };
      },
      [GROUND, `${server.url}examples/custom-layer/box-layer.js`],
    );
  });
  afterAll(() => tab?.close());

  const openSite = (route = 'gpu') =>
    tab.evaluate(
      async ([route, camera, over, under]) => {
        const viewer = window.startViewer({ route });
        viewer.camera.set(camera);
        viewer.registerLayer('box', window.boxLayer);
        await viewer.addLayer('box', over, { name: 'over' });
        await viewer.open(window.ground);
        await viewer.addLayer('box', under, { name: 'under' });
        await viewer.settled();
      },
      [route, ABOVE, OVER, UNDER],
    );
  const pick = (x, y) =>
    tab.evaluate(
      async ([x, y]) => {
        const hit = await window.stillpoint.pick(x, y);
        return hit && { ...hit, dataset: hit.dataset.name };
      },
      [x, y],
    );

  test.runIf(runs).for(['gpu', 'worker'])(
    'points and a layer hide each other on the %s route',
    async (route) => {
      await openSite(route);
      const settled = await picture(tab);
      expectSite(settled);
      // Anti-aliasing must not wear the layer's outline away.
      expectColour(settled, [20, 40, 36, 80], GREEN);

      const hit = await pick(50.5, 55.5);
      expect(hit).toMatchObject({ dataset: 'over', attributes: { face: 5 } });
      at(-0.294, 0.045, 0.002).forEach((value, axis) =>
        expect(hit.position[axis]).toBeCloseTo(value, 3),
      );
      expect((await pick(108, 60)).dataset).toBe('ground.ply');
      expect((await pick(135, 60)).dataset).toBe('under');

      // The first frame after a move is a moving one.
      const moving = await tab.evaluate(() => {
        const viewer = window.stillpoint;
        viewer.camera.set({ projection: 'orthographic' });
        return new Promise((resolve) => {
          const stop = viewer.on('frame', () => {
            stop();
            const copy = new OffscreenCanvas(160, 120).getContext('2d');
            copy.drawImage(document.querySelector('canvas'), 0, 0);
            const { data } = copy.getImageData(0, 0, 160, 120);
            resolve({ width: 160, data: [...data], pointsDrawn: viewer.stats.pointsDrawn });
          });
        });
      });
      expect(moving.pointsDrawn).toBe(0);
      expectSite({ ...moving, data: Uint8Array.from(moving.data) });
      expectSite(await settledPicture(tab));
    },
  );

  testInChromium(
    'a layer is hidden, clipped, placed, lit, put in a pane and pictured',
    async () => {
      await openSite();
      const drawn = await tab.evaluate(async () => {
        const viewer = window.stillpoint;
        const counts = [viewer.stats.pointsDrawn];
        const stop = viewer.on('frame', () => counts.push(viewer.stats.pointsDrawn));
        viewer.layers[0].visible = false;
        await viewer.settled();
        stop();
        return counts;
      });
      expect(new Set(drawn)).toEqual(new Set([160 * 160]));
      expectColour(await picture(tab), [42, 41, 59, 79], RED);

      await tab.evaluate(
        (centre) => {
          const { api, stillpoint: viewer } = window;
          api.placementOf(viewer, viewer.layers[2]).move([0, 0, 0.004]);
          const clip = {
            shape: 'box',
            mode: 'outside',
            centre,
            size: [2, 0.4, 1],
            rotation: [0, 0, 0],
          };
          api.clipsOf(viewer).set([clip]);
        },
        at(0, 0.2, 0),
      );
      const clipped = await settledPicture(tab);
      expectColour(clipped, [101, 61, 139, 79], BLUE);
      expectColour(clipped, [101, 41, 139, 58], BACKGROUND);
      const hit = await pick(110, 70);
      expect([hit.position[2], hit.sourcePosition[2]]).toEqual([
        expect.closeTo(300.002, 9),
        expect.closeTo(299.998, 9),
      ]);

      const planned = await tab.evaluate(async () => {
        const { api, stillpoint: viewer } = window;
        const bitmap = await createImageBitmap(
          await api.renderPicture(viewer, { tilePixels: 100 }),
        );
        const copy = new OffscreenCanvas(160, 120).getContext('2d');
        copy.drawImage(bitmap, 0, 0);
        return [...copy.getImageData(110, 70, 1, 1).data];
      });
      expect(planned).toEqual([...BLUE, 255]);

      const litAt = async (sunElevation) => {
        await tab.evaluate((sunElevation) => {
          window.api.appearanceOf(window.stillpoint).set({ sun: 1, sunElevation });
        }, sunElevation);
        const shown = await settledPicture(tab);
        return [pixelAt(shown, 130, 70)[2], pixelAt(shown, 80, 80)[0]];
      };
      // The box's top and the ground are both level, so the sun lights them alike.
      const [low, high] = [await litAt(10), await litAt(50)];
      expect(low[0]).toBeLessThan(high[0] - 20);
      expect(Math.abs(low[0] - low[1])).toBeLessThan(4);

      await tab.evaluate(() => {
        const { api, stillpoint: viewer } = window;
        api.appearanceOf(viewer).set({ sun: 0 });
        api.layoutOf(viewer).swipe([viewer.layers[1]], [viewer.layers[2]]);
      });
      const swiped = await settledPicture(tab);
      expectColour(swiped, [62, 62, 79, 79], RED);
      expectColour(swiped, [81, 62, 99, 79], BACKGROUND);
      expectColour(swiped, [101, 62, 139, 79], BLUE);
    },
  );

  testInChromium('a scene of layers alone is framed, saved, and restored by its type', async () => {
    const result = await tab.evaluate(async (over) => {
      const { api } = window;
      let viewer = window.startViewer();
      viewer.registerLayer('box', window.boxLayer);
      const box = await viewer.addLayer('box', over, { name: 'over' });
      api.placementOf(viewer, box).move([0, 1, 0]);
      viewer.zoomTo(box);
      api.annotationsOf(viewer).add({ point: await viewer.pick(80, 60), title: 'On the box' });
      const saved = api.scenesOf(viewer).save();

      viewer = window.startViewer();
      api.scenesOf(viewer).load(saved);
      await viewer.settled();
      const [layer] = viewer.layers;
      const unregistered = [
        layer.state,
        layer.error.message,
        api.scenesOf(viewer).save() === saved,
      ];
      viewer.registerLayer('box', window.boxLayer);
      await viewer.settled();
      const restored = [
        layer.state,
        layer.bounds.min,
        api.annotationsOf(viewer).list[0].point.dataset === layer,
      ];
      viewer.remove(layer);
      const emptied = api.annotationsOf(viewer).list.length;
      api.historyOf(viewer).undo();
      const undone = [viewer.layers.map(({ name }) => name), api.annotationsOf(viewer).list.length];
      let refusal;
      try {
        api.scenesOf(viewer).load(saved.replace('"type":"box"', '"type":7'));
      } catch (error) {
        refusal = error.message;
      }
      return { unregistered, restored, emptied, undone, refusal };
    }, OVER);
    expect(result).toEqual({
      unregistered: ['failed', 'over: its type of layer, "box", is not registered', true],
      restored: ['ready', at(-0.6, 0.8, -0.002).map((value) => expect.closeTo(value, 6)), true],
      emptied: 0,
      undone: [['over'], 1],
      refusal: 'The scene: its field "layers" is not valid',
    });
    expect(pixelAt(await settledPicture(tab), 80, 60)).toEqual(GREEN);
  });

  testInChromium('a faulty layer fails alone, and the others outlive a lost context', async () => {
    await openSite();
    const errors = await tab.evaluate(async (over) => {
      const viewer = window.stillpoint;
      const errors = [];
      const stop = viewer.on('error', (error, layer) => errors.push([layer.state, error.message]));
      viewer.registerLayer('faulty', (data) => ({
        ...window.boxLayer(data),
        draw({ gl, useProgram }) {
          gl.colorMask(false, false, false, false);
          useProgram({ vertex: 'void main() { nonsense(); }', fragment: 'void main() {}' });
        },
      }));
      await viewer.addLayer('faulty', over);
      await viewer.settled();
      viewer.registerLayer('boundless', () => ({ draw() {} }));
      errors.push(await viewer.addLayer('boundless').catch(({ name }) => name));
      stop();
      return errors;
    }, OVER);
    expect(errors).toEqual([
      ['failed', expect.stringMatching(/^faulty: A shader does not compile.*0:1: 'nonsense'/)],
      ['failed', 'boundless: bounds.min must be three finite numbers.'],
      'ScanError',
    ]);
    expectSite(await settledPicture(tab));

    await tab.evaluate(async () => {
      const canvas = document.querySelector('canvas');
      const next = (type) =>
        new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve)));
      const extension = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
      await Promise.all([next('webglcontextlost'), extension.loseContext()]);
      await Promise.all([next('webglcontextrestored'), extension.restoreContext()]);
    });
    expectSite(await settledPicture(tab));
  });

  testInChromium('events say what changed, and only in their own viewer', async () => {
    const steps = await tab.evaluate(async (camera) => {
      const { api } = window;
      const viewer = window.startViewer();
      const other = new api.Viewer(document.createElement('canvas'), { cache: false });
      other.registerLayer('box', window.boxLayer);
      viewer.camera.set(camera);
      await viewer.settled();
      let log = [];
      let progressed = false;
      for (const event of 'added removed state visibility placement appearance clips camera settled'.split(
        ' ',
      )) {
        viewer.on(event, (own, before) =>
          log.push([event, own?.name, before].filter(Boolean).join(' ')),
        );
        if (event !== 'settled') other.on(event, () => log.push('other viewer'));
      }
      viewer.on('progress', (layer) => (progressed ||= layer.progress?.fraction > 0));
      const after = async (change) => {
        log = [];
        await change();
        await viewer.settled();
        return log;
      };
      const steps = [
        await after(() => viewer.open(window.ground)),
        await after(() => viewer.camera.set({ fieldOfView: 60 })),
        await after(() => api.placementOf(viewer, viewer.layers[0]).move([0, 0, 0.1])),
        await after(() => api.appearanceOf(viewer).set({ eyeDome: 2 })),
        await after(() => (viewer.layers[0].visible = false)),
        await after(() => viewer.remove(viewer.layers[0])),
        [progressed, await viewer.addLayer('box').catch(({ message }) => message)],
      ];
      other.dispose();
      return steps;
    }, ABOVE);
    expect(steps[0].slice(0, 2)).toEqual(['added ground.ply', 'state ground.ply reading']);
    expect(steps[0].indexOf('settled')).toBe(steps[0].length - 1);
    expect(steps.slice(1)).toEqual([
      ['camera', 'settled'],
      ['placement ground.ply', 'settled'],
      ['appearance', 'settled'],
      ['visibility ground.ply', 'settled'],
      ['removed ground.ply', 'settled'],
      [true, 'The type of layer "box" is not registered.'],
    ]);
  });
});
