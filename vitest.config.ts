import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 30_000,
    hookTimeout: 30_000,
    // Worker threads load plain JavaScript, so tests run the build, exactly as users do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
