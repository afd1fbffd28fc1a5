import { defineConfig } from 'vitest/config';

const testsEndingIn = (ending) => [`test/{core,features,product}/**/*.${ending}.js`];
const OF_THE_BUILD = testsEndingIn('{browser,cli}.test');

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.js'],
    // Software rendering is slow, and slower still beside another test.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
    // A browser test often waits, so a third keeps two cores busy.
    maxWorkers: 3,
    projects: [
      // These drive other processes, so they can share theirs, and load Playwright once.
      { extends: true, test: { name: 'build', include: OF_THE_BUILD, isolate: false } },
      {
        extends: true,
        test: { name: 'source', include: testsEndingIn('test'), exclude: OF_THE_BUILD },
      },
    ],
  },
});
