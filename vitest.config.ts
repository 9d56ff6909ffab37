import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    // The server has no module-level state, and loading it anew would take a fifth of the run.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Tests mostly wait for servers to start and to tick, so more of them fit than there are cores.
    maxWorkers: Math.min(8, 2 * availableParallelism()),
    // Only a test that hangs should reach these, however busy the machine is.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // Short of the 30 s after which the server gives up on a client, which would make some polls true.
    expect: { poll: { timeout: 20_000, interval: 20 } },
    // Worker threads load plain JavaScript, so tests run the build, exactly as users do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
