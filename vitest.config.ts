import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    // Tests mostly wait for servers to start and to tick, so more of them fit than there are cores.
    maxWorkers: Math.min(8, 2 * availableParallelism()),
    testTimeout: 30_000,
    hookTimeout: 30_000,
    // Worker threads load plain JavaScript, so tests run the build, exactly as users do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
