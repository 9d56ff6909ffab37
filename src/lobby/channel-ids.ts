import type { Ref } from '../actor/index.js';
import type { StorageMessage } from '../storage/messages.js';

/** Lower case only, so that no database's collation can take two ids for one. */
export const CHANNEL_ID = /^[a-z0-9_-]{1,32}$/;

/** Numbers first, in their order, and then names. */
export function byChannelId(a: string, b: string): number {
  const number = (id: string): number => (/^\d+$/.test(id) ? Number(id) : Number.MAX_VALUE);
  return number(a) - number(b) || (a < b ? -1 : 1);
}

/** Channels "1" to `count`, less those that an operator stopped, plus those that one created. */
export async function wantedChannels(
  storage: Ref<StorageMessage>,
  count: number,
): Promise<string[]> {
  const ids = new Set(Array.from({ length: count }, (_, index) => String(index + 1)));
  for (const { channel, wanted } of await storage.call({ type: 'channel_choices' })) {
    if (wanted) ids.add(channel);
    else ids.delete(channel);
  }
  return [...ids].sort(byChannelId);
}
