import { Failure } from '../actor/index.js';
import { PATIENCE, type PlayerInfo } from '../keeper/messages.js';
import { foldName } from '../storage/names.js';
import type { AdminContext } from './context.js';

export interface PlayerQuery {
  /** Part of a name, compared as names are at login. */
  readonly search?: string;
  readonly limit?: string;
}

/** The players that match, in order of id. */
export async function listPlayers(
  { lobby }: AdminContext,
  { search = '', limit }: PlayerQuery,
): Promise<PlayerInfo[]> {
  if (limit !== undefined && !/^\d+$/.test(limit)) {
    throw new Failure('bad_request', '"limit" takes a whole number');
  }
  const part = foldName(search);
  const players = await lobby.call({ type: 'players' }, PATIENCE);
  return players
    .filter(({ name }) => !part || foldName(name).includes(part))
    .sort((a, b) => a.id - b.id)
    .slice(0, limit === undefined ? undefined : Number(limit));
}
