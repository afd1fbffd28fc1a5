// An ESLint rule that enforces the layout described in docs/architecture.md.
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The layers, lowest first. A file imports only from its own layer and from those before it. */
const LAYERS = [
  /^scheduler\//,
  /^shaders\//,
  ...'base io crs formats points store reading building raster workers scene frame gpu'
    .split(' ')
    .map((folder) => new RegExp(`^engine/${folder}/`)),
  /^engine\/((core|viewer|panes)\.ts$|opening\/)/,
  /^engine\/saving\//,
  /^engine\/features\//,
  /^engine\/[^/]+$/,
  /^(app|cli)\//,
];

const WORKER_ONLY = [
  /\/worker\//,
  /^engine\/formats\/(?!writing\/)[^/]+\/(?!writer\/|spec\/)/,
  /^engine\/(tasks|[\w-]*worker[\w-]*)\.ts$/,
];
const MAIN_THREAD_ONLY = [
  /^engine\/(workers|scene|frame|gpu|opening|saving)\//,
  /^engine\/features\/[^/]+\/(?!model\/)/,
  /^engine\/[^/]+$/,
  /^(app|cli)\//,
];
const NODE_ONLY = /\/node\/|^engine\/node[\w-]*\.ts$|^cli\//;

/** The one file of the engine that the page, or the command, may import. */
const ENTRY_OF = { app: 'engine/index.ts', cli: 'engine/node.ts' };

function placeOf(path) {
  const matches = (patterns) => patterns.some((pattern) => pattern.test(path));
  return {
    top: path.split('/')[0],
    layer: LAYERS.findIndex((pattern) => pattern.test(path)),
    feature: /^(?:engine|app)\/features\/[^/]+(?=\/)/.exec(path)?.[0],
    thread: matches(WORKER_ONLY) ? 'workers' : matches(MAIN_THREAD_ONLY) ? 'the main thread' : '',
    nodeOnly: NODE_ONLY.test(path),
  };
}

/** Why the file `from` must not import the file `to`; undefined if it may. */
export function faultOfImport(from, to, onlyTypes) {
  const [own, other] = [placeOf(from), placeOf(to)];
  if (to === 'package.json' || to.startsWith('scripts/')) return undefined;
  if (own.layer < 0 || other.layer < 0) return `${own.layer < 0 ? from : to} is in no layer.`;
  if (own.top in ENTRY_OF && other.top !== own.top && to !== ENTRY_OF[own.top]) {
    return `${own.top}/ uses the engine only through ${ENTRY_OF[own.top]}.`;
  }
  // The viewer takes this registry as a whole, so it still depends on no single feature.
  if (from === 'engine/viewer.ts' && to === 'engine/file-types.ts') return undefined;
  if (other.layer > own.layer) return `${to} is in a higher layer.`;
  if (other.feature && other.feature !== own.feature) {
    const isRegistry = /^(engine\/[^/]+|app\/features\.ts)$/.test(from);
    const isApi = /^\/(node\/)?api\.tsx?$/.test(to.slice(other.feature.length));
    if (!isRegistry && !own.feature) return 'Only a registry may import a feature.';
    if (!isRegistry && !isApi) return 'A feature uses another only through its api.ts.';
  }
  if (onlyTypes) return undefined;
  if (other.thread && other.thread !== own.thread) return `${to} runs only in ${other.thread}.`;
  if (other.nodeOnly && !own.nodeOnly) return `${to} runs only in Node.`;
  return undefined;
}

const fromRoot = (path) => relative(ROOT, path).replaceAll('\\', '/');

export const boundaries = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    function check(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
      const to = fromRoot(resolve(dirname(context.filename), specifier));
      const onlyTypes = (node.importKind ?? node.exportKind) === 'type';
      const message = faultOfImport(fromRoot(context.filename), to, onlyTypes);
      if (message) context.report({ node, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
