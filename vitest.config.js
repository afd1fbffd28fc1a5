import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/{core,features,product}/**/*.test.js'],
    setupFiles: ['test/support/seed.js'],
    // Software rendering is slow, and slower still beside another test.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
    // A browser test often waits, so a third keeps two cores busy.
    maxWorkers: 3,
  },
});
