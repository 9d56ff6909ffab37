import { isRecord } from '../protocol/json.js';
import { GAME_LIMITS } from './limits.js';
import { NotPlainJsonError, toPlainJson } from './plain-json.js';
import type { Data, Game } from './types.js';

// These are copies. A game may return one constant every time, and channels or players that shared
// it would share their belongings, outside any tick's transaction.

export function initialState(game: Game): Data {
  return game.state ? copy(game.state(), 'state', GAME_LIMITS.stateBytes) : {};
}

export function initialPlayerData(game: Game): Data {
  return game.playerData ? copy(game.playerData(), 'playerData', GAME_LIMITS.playerDataBytes) : {};
}

function copy(value: unknown, path: string, maxBytes: number): Data {
  const json = toPlainJson(value, path, maxBytes);
  if (!isRecord(value)) throw new NotPlainJsonError(`${path}() must return an object`);
  return JSON.parse(json);
}
