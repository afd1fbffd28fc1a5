/** Alignment beside Open3D and CloudCompare, each from raw files to the matrix. */
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mat4, vec3 } from 'gl-matrix';
import { ORACLE_FOLDER } from '../../../scripts/oracle-folder.js';
import { CLOUD_COMPARE, hasCloudCompare, HEADLESS } from '../../support/cloud-compare.js';
import { label } from '../bench.js';
import { medianRun, timeCommand, timeProcess } from '../measure.js';
import { writePly } from '../scan-files.js';
import { SITES } from '../sites.js';

/** A Python that has Open3D. */
const PYTHON = process.env.STILLPOINT_OPEN3D ?? join(ORACLE_FOLDER, '../open3d/bin/python');
const SCRIPT = fileURLToPath(new URL('../open3d-align.py', import.meta.url));
/** Open3D must be told the voxel size of its search, in metres. */
const VOXEL = 1;
/** CloudCompare has no global search, so the motion is small enough for ICP alone. */
const MOTION = mat4.rotateZ([], mat4.fromTranslation([], [0.4, -0.3, 0.1]), 0.02);

/** With a few more points, the scanner's rays meet the same site in other places. */
export const again = (points) => points + points / 100;

function movedScan(bench, points) {
  const path = bench.path(`moved-${points}.ply`);
  function* moved() {
    for (const point of SITES.terrestrial(points, 1)) {
      const [x, y, z] = vec3.transformMat4([], [point.x, point.y, point.z], MOTION);
      yield { ...point, x, y, z };
    }
  }
  if (!existsSync(path)) {
    writePly(`${path}.partial`, points, moved());
    renameSync(`${path}.partial`, path);
  }
  return path;
}

/** The RMS error in millimetres over a sample of the site. */
function errorOf(matrix) {
  const rest = mat4.multiply([], matrix, MOTION);
  const squares = Array.from(SITES.terrestrial(2000, 1), ({ x, y, z }) =>
    vec3.squaredDistance(vec3.transformMat4([], [x, y, z], rest), [x, y, z]),
  );
  return 1000 * Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

async function timeAlignment(bench, points, ...flags) {
  const files = [movedScan(bench, again(points)), bench.scan(points, { format: 'ply' })];
  bench.flush();
  const { seconds, megabytes, stdout } = await timeCommand('align', ...files, '--json', ...flags);
  return { files, seconds, megabytes, millimetres: errorOf(JSON.parse(stdout).matrix) };
}

/** Each resolves with its time and its matrix, or with nothing if it is not installed. */
const PEERS = {
  async Open3D(bench, files) {
    if (!existsSync(PYTHON)) return undefined;
    const { seconds, stdout } = await timeProcess(PYTHON, [SCRIPT, ...files, `${VOXEL}`]);
    return { seconds, matrix: JSON.parse(stdout.trim().split('\n').at(-1)) };
  },
  async CloudCompare(bench, files) {
    if (!hasCloudCompare()) return undefined;
    const flags = ['-SILENT', '-AUTO_SAVE', 'OFF', '-O', files[0], '-O', files[1], '-ICP'];
    const { seconds } = await timeProcess(CLOUD_COMPARE, flags, { ...HEADLESS, cwd: bench.folder });
    const text = bench.path(
      readdirSync(bench.folder).find((own) => own.includes('REGISTRATION_MATRIX')),
    );
    const rows = readFileSync(text, 'utf8').trim().split(/\s+/).map(Number);
    rmSync(text);
    return { seconds, matrix: mat4.transpose([], rows) };
  },
};

/** Each side does the same work: CloudCompare only refines, so beside it Stillpoint does too. */
const FLAGS = { Open3D: [], CloudCompare: ['--refine'] };

export default async function (bench) {
  for (const [peer, run] of Object.entries(PEERS)) {
    const name = ['aligning two', label(bench.sizes.medium), 'scans', ...FLAGS[peer]].join(' ');
    const { files, seconds, ...detail } = await medianRun(3, () =>
      timeAlignment(bench, bench.sizes.medium, ...FLAGS[peer]),
    );
    const { millimetres } = detail;
    bench.report(`${name}, time`, seconds, { unit: ' s', detail });
    const found = await run(bench, files);
    if (!found) {
      bench.skip(`${name}, against ${peer}`, 'it is not installed');
      continue;
    }
    const peerMillimetres = errorOf(found.matrix);
    bench.report(`${name}, speed against ${peer}`, found.seconds / seconds, {
      unit: 'x',
      least: 5,
      detail: { seconds, peerSeconds: found.seconds },
    });
    bench.report(`${name}, error against ${peer}'s`, millimetres / peerMillimetres, {
      unit: 'x',
      most: 1,
      detail: { millimetres, peerMillimetres },
    });
  }
}
