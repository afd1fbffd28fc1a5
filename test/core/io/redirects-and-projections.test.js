import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { scansOfTileList } from '../../../engine/io/containers/tile-list.ts';
import { HTTP_TIMING } from '../../../engine/io/http-request.ts';
import { openSource } from '../../../engine/io/open-source.ts';
import { serveFiles } from '../../support/file-server.js';
import { urlSource } from '../../support/hierarchies.js';
import { lasFile } from '../../support/las-file.js';
import { copcFiles, octreeOf, terrain } from '../../support/octree-files.js';
import { blobSource, inspect } from '../../support/scans.js';

const BYTES = Buffer.from(Uint32Array.from({ length: 100_000 }, (_, index) => index).buffer);

beforeEach(() => {
  Object.assign(HTTP_TIMING, { backoffMilliseconds: 1, optionalFileMilliseconds: 4000 });
});

async function serve(files, intercept) {
  const server = await serveFiles(files, { faults: { intercept } });
  onTestFinished(server.close);
  return server;
}

describe('a redirect', () => {
  async function openRedirected(headers) {
    const link = { token: 1 };
    const store = await serve(
      { 'a.bin': BYTES },
      ({ search }, response) => search !== `?${link.token}` && response.writeHead(403).end(),
    );
    const front = await serve({}, (_, response) =>
      response.writeHead(302, { Location: `${store.url}a.bin?${link.token}` }).end(),
    );
    const source = await openSource({ ...urlSource(`${front.url}a.bin`), headers });
    return { link, store, front, source };
  }
  const expectRange = async (source, start) =>
    expect(Buffer.from(await source.read(start, 400))).toEqual(BYTES.subarray(start, start + 400));

  test.each([undefined, { Authorization: 'secret' }, { 'X-Key': 'secret' }])(
    'is followed once for all ranges and workers, and gets none of the headers %o',
    async (headers) => {
      const { store, front, source } = await openRedirected(headers);
      await expectRange(source, 100_000);
      await expectRange(await openSource(structuredClone(source.ref)), 300_000);
      expect([front.requests.length, store.requests.length]).toEqual([1, 3]);
      expect(JSON.stringify(store.requests)).not.toContain('secret');
    },
  );

  test('is asked for again, once, when its link has expired', async () => {
    const { link, front, source } = await openRedirected();
    link.token++;
    for (const start of [100_000, 200_000, 300_000]) await expectRange(source, start);
    expect(front.requests).toHaveLength(2);
  });
});

describe('a bare percent sign', () => {
  test('in a password is sent as it is', async () => {
    const { url, requests } = await serve({ 'a.bin': BYTES });
    await openSource(urlSource(`${url.replace('//', '//a%40b:100%@')}a.bin`));
    expect(requests[0].headers.authorization).toBe(`Basic ${btoa('a@b:100%')}`);
  });

  test('in a file address of a list of tiles is part of the name', async () => {
    const features = [{ assets: { data: { href: 'file:///tiles/100%.las' } } }];
    const list = await openSource(
      blobSource(JSON.stringify({ type: 'FeatureCollection', features })),
    );
    const ref = { kind: 'path', name: 'all.vpc', path: '/lists/all.vpc' };
    const { scans } = await scansOfTileList({ ...list, ref });
    expect(scans.map(({ path }) => path)).toEqual(['/tiles/100%.las']);
  });
});

describe('the .prj on a server', () => {
  const FILES = { 'a.las': lasFile(terrain(20)), 'a.prj': 'EPSG:25832' };
  const failing = (count, fail) => (request, response) =>
    request.path.endsWith('.prj') && count-- > 0 && (fail(response), true);
  const planOf = async (intercept) =>
    (await inspect(urlSource(`${(await serve(FILES, intercept)).url}a.las`))).plan;
  const FAULTS = [
    ['error 503', (response) => response.writeHead(503).end()],
    ['did not answer', (response) => response.destroy()],
  ];

  test.each(FAULTS)('is asked for again after a failure: %s', async (_, fail) => {
    const { schema, warnings } = await planOf(failing(2, fail));
    expect([schema.crs.epsg, warnings]).toEqual([25832, []]);
  });

  test.each([...FAULTS, ['did not answer', () => {}]])(
    'gives a warning if it keeps failing: %s',
    async (cause, fail) => {
      if (fail.length === 0) HTTP_TIMING.optionalFileMilliseconds = 30;
      const { schema, warnings } = await planOf(failing(Infinity, fail));
      expect(schema.crs).toBeUndefined();
      expect(warnings).toEqual([expect.stringMatching(`\\.prj .*${cause}.*--crs`)]);
    },
  );

  test.each([403, 404])('is simply absent after %i', async (status) => {
    const plan = await planOf(failing(1, (response) => response.writeHead(status).end()));
    expect([plan.schema.crs, plan.warnings]).toEqual([undefined, []]);
  });

  test('gives the same warning for a COPC file', async () => {
    const files = copcFiles(octreeOf(terrain(30), 1));
    const { url } = await serve(files, failing(Infinity, FAULTS[0][1]));
    expect((await inspect(urlSource(`${url}scan.copc.laz`))).warning).toMatch(/\.prj .*503/);
  });
});
