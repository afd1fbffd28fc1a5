import { defineConfig } from 'vite';

/** The package: ES modules with their libraries inside, and the worker as files beside them. */
export default defineConfig({
  root: import.meta.dirname,
  base: './',
  worker: { format: 'es' },
  build: {
    outDir: '../dist/lib',
    emptyOutDir: true,
    target: 'es2023',
    lib: { entry: { stillpoint: 'index.ts' }, formats: ['es'] },
  },
});
