import { basename } from 'node:path';
import { defineConfig, type Rolldown } from 'vite';

/** The names of the entries that load a module at their start, or with `lazily` at any time. */
function entriesOf(id: string, graph: Rolldown.ChunkingContext, lazily: boolean): string[] {
  const importers = new Set([id]);
  for (const own of importers) {
    const info = graph.getModuleInfo(own);
    for (const by of info?.importers ?? []) importers.add(by);
    for (const by of (lazily && info?.dynamicImporters) || []) importers.add(by);
  }
  const entries = [...importers].filter((own) => graph.getModuleInfo(own)?.isEntry);
  return entries.map((own) => basename(own, '.ts')).sort();
}

/** Null for a module that only loads on demand. No thread has to load what only the other uses. */
function chunkOf(id: string, graph: Rolldown.ChunkingContext): string | null {
  const [first, ever] = [false, true].map((lazily) => entriesOf(id, graph, lazily));
  if (first.length === 0) return null;
  return first.join('+') + (ever.length > first.length ? '+on-demand' : '');
}

/** Bundles the command and `stillpoint/node` with their libraries, so that they start without searching for modules. */
export default defineConfig({
  root: import.meta.dirname,
  ssr: { noExternal: true, external: ['playwright-core'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: '../dist/cli',
    emptyOutDir: true,
    rolldownOptions: {
      input: {
        stillpoint: 'stillpoint.ts',
        node: '../engine/node.ts',
        worker: '../engine/node-worker.ts',
      },
      // Flat, so that any chunk finds the worker beside it.
      output: {
        // Node takes a millisecond for each module, so those that load together become one.
        codeSplitting: {
          groups: [{ name: chunkOf, debugName: 'start', includeDependenciesRecursively: false }],
        },
        minify: { compress: false, mangle: false },
        chunkFileNames: '[name]-[hash].js',
        postBanner: (chunk) => (chunk.name === 'stillpoint' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
