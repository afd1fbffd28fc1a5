import { defineConfig } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { manualPlugin } from '../scripts/manual/build-manual.js';
import { PARSER_MARK } from './parser-chunks.ts';

const GROUND = '#16191e';

/** The modules of the parsers. A chunk with one of them is never loaded for a scan. */
const PARSER_MODULES = [
  /\/formats\/(ifc\/|mesh\/(gltf|draco|obj|stl|ply-faces))/,
  /\/features\/(drawing|virtual-texture)\/worker\//,
  /\/node_modules\/(dxf-parser|shpjs|three|web-ifc|@gltf-transform|draco3d|meshoptimizer)\//,
];

function chunkFileNames({ moduleIds }: { moduleIds: string[] }): string {
  const isParser = moduleIds.some((id) =>
    PARSER_MODULES.some((pattern) => pattern.test(id.replaceAll('\\', '/'))),
  );
  return `assets/${isParser ? PARSER_MARK : ''}[name]-[hash].js`;
}

const icon = (size: number): { src: string; sizes: string; type: string } => ({
  src: `icon-${size}.png`,
  sizes: `${size}x${size}`,
  type: 'image/png',
});

export default defineConfig({
  root: import.meta.dirname,
  // Relative, so that the site works under any sub-path.
  base: './',
  worker: {
    format: 'es',
    rolldownOptions: {
      // This keeps the worker's code out of its entry: see engine/worker-starter.ts.
      output: {
        chunkFileNames,
        codeSplitting: { groups: [{ name: 'worker', test: /engine[\\/]worker\.ts$/ }] },
      },
    },
  },
  build: {
    outDir: '../dist/app',
    emptyOutDir: true,
    target: 'es2023',
    chunkSizeWarningLimit: 2000,
    modulePreload: {
      polyfill: false,
      // The lists of what each lazy chunk imports would take kilobytes of the start-up bundle.
      resolveDependencies: (_file, files, { hostType }) => (hostType === 'html' ? files : []),
    },
    rolldownOptions: {
      // This lets a part of the engine that only a dialog uses load with that dialog.
      treeshake: { moduleSideEffects: [{ test: /[\\/]engine[\\/].*\.ts$/, sideEffects: false }] },
    },
  },
  plugins: [
    manualPlugin,
    VitePWA({
      strategies: 'injectManifest',
      srcDir: '.',
      filename: 'sw.ts',
      // The page registers it, at a moment when no picture is being waited for.
      injectRegister: false,
      includeManifestIcons: false,
      injectManifest: {
        globPatterns: ['**/*'],
        globIgnores: ['sw.*js', 'manifest.webmanifest', '**/*.map'],
        maximumFileSizeToCacheInBytes: 32 << 20,
        rollupFormat: 'iife',
      },
      manifest: {
        name: 'Stillpoint',
        short_name: 'Stillpoint',
        description: 'View, measure and edit huge laser scans, with or without a network.',
        start_url: './',
        scope: './',
        display: 'standalone',
        background_color: GROUND,
        theme_color: GROUND,
        icons: [icon(192), icon(512), { ...icon(512), purpose: 'maskable' }],
      },
    }),
  ],
});
