/** Draws a picture with the package, in a Chromium that has no window. */
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserContext, Page } from 'playwright-core';
import { findChromium } from '../../../../scripts/find-chromium.js';
import type { Vec3 } from '../../../base/box.ts';
import { ScanError } from '../../../base/scan-error.ts';
import type { ReaderOptions } from '../../../formats/scan-format.ts';
import type { Workspace } from '../../../io/node/atomic-output.ts';
import { shownNameOf } from '../../../io/node/inputs.ts';
import { withLocalTiles } from '../../../io/node/tile-lists.ts';
import type { Viewer } from '../../../viewer.ts';
import type * as Api from '../../appearance/api.ts';
import type { openUrls } from '../../open/api.ts';
import type { measureSheet, renderSheet, SheetOptions } from '../../sheets/api.ts';
import { builtFiles, servedScans, serveSite } from '../../serve/node/api.ts';
import type { Link } from '../../serve/node/api.ts';

export interface PictureJob {
  readonly canvas: { width: number; height: number };
  readonly reading: ReaderOptions;
  readonly picture: Api.PictureOptions;
  /** Makes the picture a sheet of paper. */
  readonly sheet?: SheetOptions;
  readonly appearance: Partial<Api.Appearance>;
  readonly style: Partial<Api.Style>;
  /** From the target towards the camera. */
  readonly from?: Vec3;
}

export interface Drawn {
  readonly width: number;
  readonly height: number;
  /** Of a sheet, whose size is in millimetres. */
  readonly scale?: number;
  readonly worldFile?: string;
  readonly warnings: readonly string[];
}

interface PageGlobals {
  api: typeof Api & {
    Viewer: typeof Viewer;
    ScanError: typeof ScanError;
    openUrls: typeof openUrls;
    measureSheet: typeof measureSheet;
    renderSheet: typeof renderSheet;
  };
  file: Blob;
  report(fraction: number): void;
}

const INDEX = `<!doctype html><link rel="icon" href="data:,">
<body style="margin: 0"><canvas style="display: block; width: 100vw; height: 100vh"></canvas>
<script type="module">import * as api from './stillpoint.js'; window.api = api;</script>`;

const GPU = ['--enable-gpu', '--enable-unsafe-swiftshader'];
const SOFTWARE = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
const LEAVE_SIGNALS_ALONE = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
const PIECE_BYTES = 8 << 20;

/** Runs in the page, so it can use nothing else of this module. */
async function draw(
  job: PictureJob & { name: string; links: Link[] },
): Promise<Drawn | Pick<ScanError, 'file' | 'reason' | 'code'>> {
  const page = window as unknown as PageGlobals;
  const { api } = page;
  try {
    const viewer = new api.Viewer(document.querySelector('canvas')!, {
      detail: 'screen',
      controls: false,
    });
    const looks = api.appearanceOf(viewer);
    looks.set(job.appearance);
    api.openUrls(
      viewer,
      job.links.map((link) => ({ ...job.reading, ...link })),
    );
    await viewer.settled();
    // An archive or a list may have brought more datasets than there are links.
    const { datasets } = viewer;
    const throwAnyError = (): void => {
      for (const { error } of datasets) if (error) throw error;
    };
    throwAnyError();
    const { colourBy } = job.style;
    const names = [...new Set(datasets.flatMap(({ attributes }) => attributes))];
    if (typeof colourBy === 'object' && !names.includes(colourBy.attribute)) {
      const reason = `it has no attribute "${colourBy.attribute}"; it has ${names.join(', ') || 'none'}`;
      throw new api.ScanError(job.name, reason);
    }
    for (const dataset of datasets) looks.setStyle(dataset, job.style);
    if (job.from) viewer.camera.set({ position: job.from, target: [0, 0, 0] });
    viewer.zoomTo();
    await viewer.settled();

    const warningsOfScans = (): string[] => [
      ...new Set(datasets.flatMap((dataset) => dataset.warnings)),
    ];
    if (job.sheet) {
      page.file = await api.renderSheet(viewer, { ...job.sheet, onProgress: page.report });
      throwAnyError();
      const plan = await api.measureSheet(viewer, job.sheet);
      return { ...plan, warnings: [...warningsOfScans(), ...plan.warnings] };
    }
    page.file = await api.renderPicture(viewer, { ...job.picture, onProgress: page.report });
    throwAnyError();
    const { width, height } = api.measurePicture(viewer, job.picture);
    const worldFile =
      job.picture.view === 'plan' ? api.worldFileOf(viewer, job.picture) : undefined;
    return { width, height, worldFile, warnings: warningsOfScans() };
  } catch (error) {
    const { file, reason, code } =
      error instanceof api.ScanError
        ? error
        : new api.ScanError(job.name, (error as Error).message, 'unreadable');
    return { file, reason, code };
  }
}

/** Runs in the page. Empty beyond the end. */
function base64Piece([start, end]: number[]): Promise<string> {
  const reader = new FileReader();
  reader.readAsDataURL((window as unknown as PageGlobals).file.slice(start, end));
  return new Promise((resolve, reject) => {
    reader.onload = () => resolve((reader.result as string).split(',')[1] ?? '');
    reader.onerror = () => reject(reader.error);
  });
}

async function savePicture(page: Page, file: string): Promise<void> {
  for (let start = 0; ; start += PIECE_BYTES) {
    const piece = await page.evaluate(base64Piece, [start, start + PIECE_BYTES]);
    if (!piece) return;
    appendFileSync(file, Buffer.from(piece, 'base64'));
  }
}

/** The profile is on disk, where a large scan's build has room. */
async function startChromium(
  profile: string,
  viewport: PictureJob['canvas'],
): Promise<BrowserContext> {
  const { chromium } = await import('playwright-core').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
    const message =
      'render needs the package playwright-core: run "npm install playwright-core" where stillpoint is installed';
    throw new Error(message, { cause: error });
  });
  const executablePath = await findChromium();
  if (!executablePath || !existsSync(executablePath)) {
    throw new Error(
      'render needs Chromium or Chrome: put one on PATH, or its path in STILLPOINT_CHROMIUM',
    );
  }
  for (const args of [GPU, SOFTWARE]) {
    const options = { executablePath, args, viewport, ...LEAVE_SIGNALS_ALONE };
    const context = await chromium
      .launchPersistentContext(profile, options)
      .catch((error: Error) => {
        throw new Error(`${executablePath}: it did not start: ${error.message.split('\n')[0]}`);
      });
    const hasWebGl = (): boolean => !!document.createElement('canvas').getContext('webgl2');
    if (
      await context
        .pages()[0]
        .evaluate(hasWebGl)
        .catch(() => false)
    )
      return context;
    await context.close();
  }
  throw new Error(`${executablePath}: this browser has no WebGL2`);
}

export async function drawPicture(
  input: string,
  job: PictureJob,
  { file, folder }: Workspace,
  report: (fraction: number) => void,
  signal: AbortSignal,
): Promise<Drawn> {
  const { links, scans } = servedScans(await withLocalTiles([input]));
  const server = await serveSite({ index: INDEX, page: builtFiles('lib'), scans }, 0);
  let context: BrowserContext | undefined;
  try {
    context = await startChromium(join(folder, 'profile'), job.canvas);
    signal.throwIfAborted();
    signal.addEventListener('abort', () => context?.close().catch(() => {}));
    const [page] = context.pages();
    await page.exposeFunction('report', report);
    await page.goto(server.url, { timeout: 0 });
    const outcome = await page.evaluate(draw, { ...job, links, name: shownNameOf(input) });
    if ('reason' in outcome) throw new ScanError(outcome.file, outcome.reason, outcome.code);
    await savePicture(page, file);
    return outcome;
  } finally {
    server.close();
    await context?.close();
  }
}
