import { TestChannel, type TestOptions } from './test-channel.js';

export type { TestChannel, TestOptions } from './test-channel.js';
export type { TestGuest } from './test-guest.js';
export type { Reply, TestEvent, TestPlayer } from './test-player.js';
export { RefusedError } from './test-player.js';

/** Opens a channel of the game, and runs its first tick. Throws if the server would not load it. */
export function testChannel<G extends object>(game: G, options: TestOptions = {}): TestChannel<G> {
  return new TestChannel(game, options);
}
