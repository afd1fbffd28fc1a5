import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The engine's layers, lowest first. A layer imports only from those before it. */
const LAYERS = [
  ['io'],
  ['formats'],
  ['tree'],
  ['store'],
  ['edits'],
  ['jobs'],
  ['scene'],
  ['view'],
  ['render', 'tools'],
  ['core.ts', 'tasks.ts'],
  ['viewer.ts', 'worker.ts'],
  ['features'],
  ['index.ts'],
];

const inEngine = (name) => `./engine/${name}`;
const zones = [
  ...LAYERS.slice(0, -1).map((layer, index) => ({
    target: layer.map(inEngine),
    from: LAYERS.slice(index + 1)
      .flat()
      .map(inEngine),
  })),
  { target: './engine/tools', from: './engine/render' },
  { target: './engine/render', from: './engine/tools' },
  { target: './scheduler', from: ['./engine', './shaders', './app', './cli'] },
  { target: './engine', from: ['./app', './cli'] },
  { target: './app', from: ['./engine', './scheduler', './shaders'], except: ['./index.ts'] },
  { target: './app', from: './cli' },
  { target: ['./app', './cli', './engine', './scheduler'], from: './kernels' },
  { target: './cli', from: './app' },
];

export default [
  { ignores: ['dist'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['{app,cli,engine,kernels,scheduler,shaders}/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.json'] })],
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
    },
  },
  {
    // AssemblyScript has no `import type`.
    files: ['kernels/**'],
    rules: { '@typescript-eslint/consistent-type-imports': 'off' },
  },
];
