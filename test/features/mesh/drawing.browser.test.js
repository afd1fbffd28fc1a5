/** A mesh and a scan in one scene, at map coordinates. */
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { picture, ROOT, settledPicture } from '../../support/browser.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFiles, serveFolder } from '../../support/file-server.js';
import { glbFile, hillMesh, ifcWall } from '../../support/mesh-files.js';
import { BACKGROUND, coloured, isNear, pixelAt, ply } from '../../support/painted-scenes.js';
import { shareOf, sheet } from '../../support/painted-scenes.js';
import { zipFile } from '../../support/zip-file.js';

const SITE = [512_345.5, 5_412_345.25, 300];
const at = (x, y, z) => [SITE[0] + x, SITE[1] + y, SITE[2] + z];
const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];

/** At height 0 a pixel is 1 cm, so (x, y) is at column 80 + 100 x and row 60 - 100 y. */
const ABOVE = { position: at(0, 0, 0.6), target: SITE, fieldOfView: 90, projection: 'perspective' };

const cornersOf = (x, z) =>
  [
    [-0.2, -0.2],
    [0.2, -0.2],
    [0.2, 0.2],
    [-0.2, 0.2],
  ].map(([dx, dy]) => at(x + dx, dy, z).join(' '));
const square = (name, x, z, colour) =>
  `o ${name}\n${cornersOf(x, z)
    .map((own) => `v ${own} ${colour}\n`)
    .join('')}f -4 -3 -2 -1\n`;
const image = new PNG({ width: 8, height: 8 });
for (let texel = 0; texel < 64; texel++)
  image.data.set([...(texel < 32 ? GREEN : BLUE), 255], 4 * texel);

const PHOTOGRAPHED = {
  'photo.obj': `mtllib photo.mtl\nusemtl a\n${cornersOf(0, 0)
    .map((own) => `v ${own}\n`)
    .join('')}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n`,
  'photo.mtl': 'newmtl a\nmap_Kd maps/a.png\n',
  'maps/a.png': PNG.sync.write(image),
};
const FILES = {
  'ground.ply': ply(
    sheet([-0.4, -0.4, 0.4, 0.4], 0.005, (x, y) =>
      coloured({ x: SITE[0] + x, y: SITE[1] + y, z: SITE[2] }, RED),
    ),
  ),
  // One square is 2 mm above the ground and one 2 mm below, and both jut out beyond it.
  'squares.obj': square('over', -0.4, 0.002, '0 1 0') + square('under', 0.4, -0.002, '0 0 1'),
  'faces.ply': `ply\nformat ascii 1.0\nelement vertex 4\n${[...'xyz'].map((own) => `property double ${own}\n`).join('')}element face 1\nproperty list uchar int vertex_indices\nend_header\n${cornersOf(0, 0).join('\n')}\n4 0 1 2 3\n`,
  ...PHOTOGRAPHED,
  'photo.zip': zipFile(PHOTOGRAPHED),
  'wall.ifc': ifcWall('IFC4'),
  'hills.glb': glbFile(hillMesh(510)),
  download: glbFile(hillMesh(2)),
};

let server, files;
beforeAll(async () => {
  [server, files] = await Promise.all([serveFolder(ROOT), serveFiles(FILES)]);
});
afterAll(() => Promise.all([server.close(), files.close()]));

const shareLike = (shown, rect, colour) => shareOf(shown, rect, (own) => isNear(own, colour, 1));

function expectSite(shown) {
  expect(shareLike(shown, [21, 41, 59, 79], GREEN)).toBe(1);
  expect(shareLike(shown, [62, 41, 118, 79], RED)).toBe(1);
  expect(shareLike(shown, [123, 41, 139, 79], BLUE)).toBe(1);
  expect(shareLike(shown, [0, 0, 19, 120], BACKGROUND)).toBe(1);
}

describe.for(BROWSERS)('in %s', (name) => {
  const runs = hasBrowser(name);
  const testInChromium = name === 'chromium' ? test.runIf(runs) : () => {};
  let tab;
  beforeAll(async () => {
    if (!runs) return;
    tab = await openBareTab(name, server);
    await tab.evaluate(() => {
      const canvas = document.querySelector('canvas');
      canvas.style = 'width: 160px; height: 120px';
      window.stillpoint = new window.api.Viewer(canvas, { fadeMilliseconds: 0 });
      window.api.appearanceOf(window.stillpoint).set({ eyeDome: 0, brighten: false });
    });
  });
  afterAll(() => tab?.close());

  /** The last of the files becomes `window.layer`. */
  const open = (names, camera = ABOVE) =>
    tab.evaluate(
      async ([urls, camera]) => {
        const viewer = window.stillpoint;
        for (const layer of viewer.layers) viewer.remove(layer);
        for (const url of urls) window.layer = await viewer.open(url);
        if (camera) viewer.camera.set(camera);
        else viewer.zoomTo();
        await viewer.settled();
        const { type, points, warnings, cached } = window.layer;
        return { type, points, warnings, cached, layers: viewer.layers.length };
      },
      [names.map((own) => files.url + own), camera],
    );
  const pick = (x, y) =>
    tab.evaluate(
      async ([x, y]) => {
        const hit = await window.stillpoint.pick(x, y);
        return hit && { ...hit, dataset: hit.dataset.name };
      },
      [x, y],
    );
  const setStyle = (style) =>
    tab.evaluate((own) => window.api.meshOf(window.layer).setStyle(own), style);
  const reloadScene = () =>
    tab.evaluate(async () => {
      const scenes = window.api.scenesOf(window.stillpoint);
      scenes.load(scenes.save());
      await window.stillpoint.settled();
      window.layer = window.stillpoint.layers.at(-1);
    });

  /** The first frame after a move is a moving one. */
  async function movingFrame(change) {
    const { data, triangles } = await tab.evaluate((camera) => {
      const canvas = document.querySelector('canvas');
      const gl = canvas.getContext('webgl2');
      let triangles = 0;
      gl.drawElements = (mode, count, ...rest) => {
        triangles += count / 3;
        WebGL2RenderingContext.prototype.drawElements.call(gl, mode, count, ...rest);
      };
      window.stillpoint.camera.set(camera);
      return new Promise((resolve) => {
        const stop = window.stillpoint.on('frame', () => {
          stop();
          delete gl.drawElements;
          const copy = new OffscreenCanvas(160, 120).getContext('2d');
          copy.drawImage(canvas, 0, 0);
          resolve({ data: [...copy.getImageData(0, 0, 160, 120).data], triangles });
        });
      });
    }, change);
    return { width: 160, data: Uint8Array.from(data), triangles };
  }

  test.runIf(runs)('points and a mesh hide each other, moving and settled', async () => {
    expect(await open(['ground.ply', 'squares.obj'])).toMatchObject({ type: 'mesh', cached: true });
    expectSite(await picture(tab));
    const hit = await pick(50.5, 55.5);
    expect(hit).toMatchObject({ dataset: 'squares.obj', element: { name: 'over' } });
    expect(hit.position).toEqual(at(-0.294, 0.04485, 0.002).map((own) => expect.closeTo(own, 4)));
    expect((await pick(108, 60)).dataset).toBe('ground.ply');
    expectSite(await movingFrame({ projection: 'orthographic' }));
    expectSite(await settledPicture(tab));
  });

  test.runIf(runs)('a see-through mesh tints what is behind it, and is still picked', async () => {
    await open(['ground.ply', 'squares.obj']);
    await setStyle({ opacity: 0.4 });
    await reloadScene();
    expect((await pick(50, 60)).dataset).toBe('squares.obj');
    await tab.evaluate(() => window.api.appearanceOf(window.stillpoint).set({ sunAzimuth: 10 }));
    const shown = await settledPicture(tab);
    expect(shareLike(shown, [44, 41, 59, 79], [153, 102, 0])).toBe(1);
    expect(shareLike(shown, [62, 41, 118, 79], RED)).toBe(1);
  });

  test.runIf(runs)('a building model is read, and a pick names its element', async () => {
    await open(['wall.ifc'], { ...ABOVE, position: [3, -4, 1.5], target: [3, 2, 1.5] });
    const hit = await pick(80, 60);
    expect(hit.position[1]).toBeCloseTo(2, 5);
    expect(hit.element).toMatchObject({ name: '<b>Süd</b>', type: 'IfcWall', storey: 'Ground' });
    for (const style of [
      { hiddenStoreys: ['Ground'] },
      { hiddenStoreys: [], hiddenTypes: ['IfcWall'] },
    ]) {
      await setStyle(style);
      expect(await pick(80, 60)).toBe(null);
    }
  });

  testInChromium('a wireframe shows only the edges', async () => {
    await open(['squares.obj']);
    await setStyle({ wireframe: true });
    const shown = await settledPicture(tab);
    expect(shareLike(shown, [24, 44, 34, 54], BACKGROUND)).toBe(1);
    expect(shareLike(shown, [24, 38, 34, 42], GREEN)).toBe(1 / 4);
  });

  testInChromium('a mesh is clipped, placed, profiled and pictured', async () => {
    await open(['squares.obj']);
    const { positions, bytes } = await tab.evaluate(
      async ([box, corners]) => {
        const { api, stillpoint: viewer, layer } = window;
        api.placementOf(viewer, layer).move([0.4, 0, 0]);
        api.clipsOf(viewer).set([box]);
        const positions = [];
        const onPoints = (points) => positions.push(...points.positions);
        await api.profilesOf(viewer).read({ corners, width: 0.01 }, { onPoints });
        const png = await api.renderPicture(viewer, { width: 160, height: 120 });
        api.clipsOf(viewer).set([]);
        return { positions, bytes: [...new Uint8Array(await png.arrayBuffer())] };
      },
      [
        {
          shape: 'box',
          mode: 'inside',
          rotation: [0, 0, 0],
          centre: at(-0.5, 0, 0),
          size: [1, 1, 1],
        },
        [at(-1, 0.05, 0), at(1, 0.05, 0)],
      ],
    );
    const along = (axis) => positions.filter((_, place) => place % 3 === axis);
    expect(Math.min(...along(0))).toBeCloseTo(SITE[0] - 0.2, 3);
    expect(Math.max(...along(0))).toBeCloseTo(SITE[0], 3);
    expect(along(2).every((z) => Math.abs(z - 300.002) < 1e-6)).toBe(true);
    const shown = PNG.sync.read(Buffer.from(bytes));
    expect([pixelAt(shown, 70, 60), pixelAt(shown, 90, 60)]).toEqual([GREEN, BACKGROUND]);
  });

  testInChromium(
    'an image lies the right way up, from a folder, a ZIP archive and the cache',
    async () => {
      for (const file of ['photo.obj', 'photo.zip']) {
        expect(await open([file])).toMatchObject({ type: 'mesh', warnings: [], layers: 1 });
        const requests = files.requests.length;
        await reloadScene();
        const shown = await picture(tab);
        expect([pixelAt(shown, 80, 50), pixelAt(shown, 80, 70)]).toEqual([GREEN, BLUE]);
        expect(files.requests.length).toBe(requests);
      }
    },
  );

  testInChromium('a model with no extension is known by its first bytes', async () => {
    expect(await open(['download'])).toMatchObject({ type: 'mesh', layers: 1 });
  });

  testInChromium(
    'a PLY file with faces is still a scan, and shows and picks its faces',
    async () => {
      expect(await open(['faces.ply'])).toMatchObject({ type: 'points', points: 4, layers: 1 });
      await reloadScene();
      const hit = await pick(85.5, 55.5);
      expect(hit.dataset).toBe('faces.ply');
      expect(hit.position).toEqual(at(0.055, 0.045, 0).map((own) => expect.closeTo(own, 4)));
      await setStyle({ asPoints: true });
      await reloadScene();
      expect((await pick(99, 41)).position).toEqual(
        at(0.2, 0.2, 0).map((own) => expect.closeTo(own, 6)),
      );
    },
  );

  testInChromium('a large mesh moves with few triangles and the same outline', async () => {
    await open(['hills.glb'], null);
    const moving = await movingFrame({ fieldOfView: 89 });
    const still = await settledPicture(tab);
    expect(moving.triangles).toBeGreaterThan(0);
    expect(moving.triangles).toBeLessThan((2 * 510 ** 2) / 10);
    const covered = (shown) => 1 - shareLike(shown, [0, 0, 160, 120], BACKGROUND);
    expect(covered(moving) / covered(still)).toBeCloseTo(1, 1);
  });
});
