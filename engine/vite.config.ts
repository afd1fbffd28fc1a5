import { defineConfig } from 'vite';

/** The package: ES modules with their libraries inside. `scripts/build.js` adds the worker. */
export default defineConfig({
  root: import.meta.dirname,
  build: {
    outDir: '../dist/lib',
    emptyOutDir: true,
    target: 'es2023',
    lib: { entry: { stillpoint: 'index.ts', element: 'element.ts' }, formats: ['es'] },
  },
});
