import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startServer, writeGame } from '../support/server.js';
import { call } from './bank.js';

test.each([
  ['a syntax error', 'export default {\n  onTick() { ) }\n};', /:2:\d+: Unexpected/],
  ['a missing import', "\nimport './nowhere';\nexport default {};", /:2:\d+: Could not resolve/],
  ['a throw', "type T = 1;\n\nthrow new Error('No map');\nexport default {};", /:3:\d+: No map/],
  [
    'an async handler',
    'export default {\n  messages: {\n    a: { handle() {} },\n    b: { async handle() {} },\n  },\n};',
    /:4:\d+: messages\.b\.handle is async.*channel\.startTask/,
  ],
  ['a misspelt hook', 'export default {\n\n  onTik() {},\n};', /:3:\d+: "onTik" has no meaning/],
  [
    'initial data that is not JSON',
    'export default {\n  playerData: () => ({ born: new Date() }),\n};',
    /:2:\d+: playerData\.born is a Date/,
  ],
])('%s stops the start, and names the file and line', async (_, source, expected) => {
  const game = await writeGame(source);
  const error = await startServer({ game }).catch((thrown) => thrown);
  expect(error.message).toContain(game);
  expect(error.message).toMatch(expected);
});

test('a package that cannot be bundled is loaded from disk through createRequire', async () => {
  const game = await writeGame(`
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const native = require('native');
    export default { messages: { where: { handle: () => native.folder } } };`);
  const folder = join(dirname(game), 'node_modules', 'native');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'index.js'), 'exports.folder = __dirname;');
  const server = await startServer({ game });
  expect(await call(await server.join('ann'), 'where')).toMatch(/node_modules.native$/);
});
