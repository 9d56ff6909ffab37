import { defineConfig } from 'vitest/config';

// Apart from the main suite, which must run without Mono. Hence `.spec`, which that does not match.
export default defineConfig({
  test: {
    include: ['test/unity/*.spec.ts'],
    globalSetup: ['test/unity/compile.ts'],
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // One worker spends a minute waiting.
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//] } },
  },
});
