import { expect, test } from 'vitest';
import { tsc } from './examples/tools.js';

test('games, clients and tests get their types from defineGame, and wrong uses do not compile', async () => {
  expect(await tsc('test/types')).toBe('');
});
