import { basename } from 'node:path';
import { defineConfig, type Rolldown } from 'vite';

/** Names the entries that load a module at their start; null for a module that loads on demand. */
function chunkOf(id: string, graph: Rolldown.ChunkingContext): string | null {
  const importers = new Set([id]);
  for (const own of importers)
    graph.getModuleInfo(own)?.importers.forEach((by) => importers.add(by));
  const entries = [...importers].filter((own) => graph.getModuleInfo(own)?.isEntry);
  const names = entries.map((own) => basename(own, '.ts')).sort();
  return names.length > 0 ? names.join('+') : null;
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
        chunkFileNames: '[name]-[hash].js',
        postBanner: (chunk) => (chunk.name === 'stillpoint' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
