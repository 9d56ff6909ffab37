import { type Actor, isFailure } from '../actor/index.js';
import { PATIENCE } from '../keeper/messages.js';
import type { CloseReason } from '../protocol/codes.js';
import type { Encoding } from '../protocol/envelope.js';
import type { Backend } from './context.js';
import type { ListenerMessage } from './seat.js';
import type { Tether } from './tether.js';

const RETRY_DELAY = 250;
const GIVE_UP_AFTER = 120_000;

const ENDS_SESSION = new Map<string, CloseReason>([
  ['replaced', 'replaced'],
  ['banned', 'banned'],
  ['password_not_matched', 'password_changed'],
]);

/** Asks for a seat until a keeper gives one. Returns why the connection must close, if it must. */
export async function rejoin(
  self: Actor<ListenerMessage>,
  { lobby }: Backend,
  tether: Tether,
  encoding: Encoding,
): Promise<CloseReason | undefined> {
  const deadline = performance.now() + GIVE_UP_AFTER;
  while (tether.lost) {
    if (performance.now() > deadline) return 'server_error';
    try {
      await lobby.call({ type: 'rejoin', rejoining: tether.rejoining(encoding) }, PATIENCE);
    } catch (error) {
      if (!isFailure(error)) throw error;
      if (ENDS_SESSION.has(error.code)) return ENDS_SESSION.get(error.code);
    }
    await self.sleep(RETRY_DELAY); // The seat comes by mail.
  }
  return undefined;
}
