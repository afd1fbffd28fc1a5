// Checks that the page and the package use nothing newer than the browsers that they claim.
// TypeScript finds each use of a built-in name, and MDN's data says when browsers gained it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const compatibility = createRequire(import.meta.url)('@mdn/browser-compat-data');
const root = fileURLToPath(new URL('..', import.meta.url));

const OLDEST = { chrome: 120, firefox: 124, safari: 17.4, safari_ios: 17.4 };
const STATEMENT = `Chrome or Edge ${OLDEST.chrome}, Firefox ${OLDEST.firefox} or Safari ${OLDEST.safari}`;
const STATED_IN = ['README.md', 'docs/browsers.md', 'app/index.html'];

/** The code tests for each of these, or catches its failure, and does without. */
const OPTIONAL = new Set([
  'FileSystemFileHandle.createWritable',
  'ReadableStreamBYOBReader.read',
  'ClipboardItem',
  'Clipboard.write',
  'OffscreenCanvasRenderingContext2D.imageSmoothingQuality',
]);

/** MDN's name and record for a built-in symbol. `receiver` is the type that it is a member of. */
function featureOf(symbol, receiver) {
  const declaration = symbol.declarations?.find((own) =>
    /\/typescript\/lib\/lib\./.test(own.getSourceFile().fileName),
  );
  if (!declaration) return undefined;
  const { api, javascript } = compatibility;
  const recordOf = (name) => api[name] ?? javascript.builtins[name];
  const { parent } = declaration;
  // A class's static members are declared in `declare var Name: { ... }`, or in `NameConstructor`.
  const isStatic = ts.isTypeLiteralNode(parent);
  if (!isStatic && !ts.isInterfaceDeclaration(parent)) {
    return [symbol.name, recordOf(symbol.name) ?? api.Window[symbol.name]];
  }
  const declared = (isStatic ? parent.parent : parent).name?.text ?? '';
  const owners = [declared, receiver ?? ''].map((name) =>
    name.replace(/^Readonly|Constructor$/, '').replace(/^IteratorObject$/, 'Iterator'),
  );
  for (const owner of owners) {
    const record = recordOf(owner)?.[isStatic ? `${symbol.name}_static` : symbol.name];
    if (record) return [`${owner}.${symbol.name}`, record];
  }
  return undefined;
}

/** The browsers that gained a feature later than the oldest version that is claimed, or never. */
function browsersLacking(record) {
  return Object.entries(OLDEST).flatMap(([browser, oldest]) => {
    const versions = [record.__compat.support[browser]]
      .flat()
      .filter((own) => !own.flags && !own.prefix && !own.alternative_name)
      .map(({ version_added }) => parseFloat(String(version_added).replace('≤', '')) || Infinity);
    const first = Math.min(...versions);
    return first > oldest ? [`${browser} ${first === Infinity ? 'never' : first}`] : [];
  });
}

function usesOfNewFeatures() {
  const { config } = ts.readConfigFile(`${root}tsconfig.json`, ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const inBrowser = fileNames.filter((name) => !relative(root, name).startsWith('cli'));
  const program = ts.createProgram(inBrowser, options);
  const checker = program.getTypeChecker();
  const problems = new Set();
  function visit(node, file) {
    if (ts.isTypeNode(node)) return;
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) {
      const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
      const receiver = isMember ? checker.getTypeAtLocation(node.parent.expression) : undefined;
      const [name, record] = featureOf(symbol, receiver?.getNonNullableType().symbol?.name) ?? [];
      const lacking = record?.__compat && !OPTIONAL.has(name) ? browsersLacking(record) : [];
      if (lacking.length > 0) problems.add(`${file} uses ${name} (${lacking.join(', ')})`);
    }
    ts.forEachChild(node, (child) => visit(child, file));
  }
  for (const name of inBrowser) visit(program.getSourceFile(name), relative(root, name));
  return [...problems];
}

const states = (file) =>
  readFileSync(root + file, 'utf8')
    .replace(/\s+/g, ' ')
    .includes(STATEMENT);
const problems = [
  ...usesOfNewFeatures(),
  ...STATED_IN.filter((file) => !states(file)).map((file) => `${file} does not say "${STATEMENT}"`),
];
if (problems.length > 0) {
  console.error(problems.join('\n'));
  console.error('Do without it, give it a fallback and list it as OPTIONAL, or raise OLDEST.');
  process.exit(1);
}
