import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { watchGame } from '#src/cli/watch';
import { buildGame } from '#src/game/build';
import { scratchFolder } from '../support/server.js';

test('a watcher that is closed during a reload stays closed, and restarts nothing', async () => {
  const game = join(await scratchFolder(), 'game.js');
  await writeFile(game, 'export default {}');
  const channels = vi.fn(async () => []);
  const watcher = await watchGame({ config: { game }, channels }, { info() {} });
  onTestFinished(() => watcher.close());

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await Promise.all([once(watcher, 'all'), writeFile(game, 'export default { onTick() {} }')]);
  vi.runAllTimers().useRealTimers();
  await watcher.close();
  // The reload's own build began before these, and is over by the end of the second.
  await buildGame(game);
  await buildGame(game);
  expect(watcher.closed).toBe(true);
  expect(channels).not.toHaveBeenCalled();
});
