/** Runs before each file of tests. */
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

fc.configureGlobal({ seed: 20261 });

// The next file may run in the same process.
afterAll(() => void vi.unstubAllEnvs());
