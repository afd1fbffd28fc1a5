import { defineConfig } from 'vite';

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
        codeSplitting: { groups: [{ name: 'start', tags: ['$initial'], entriesAware: true }] },
        chunkFileNames: '[name]-[hash].js',
        postBanner: (chunk) => (chunk.name === 'stillpoint' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
