import type { DefinedGame, GameLiteral } from './definition.js';
import type { Data, Untyped } from './types.js';

export type { Components, Entity, Quaternion, Vector3 } from '../protocol/entity.js';
export type { DefinedGame } from './definition.js';
export { PacketReader, PacketWriter } from './packets.js';
export type * from './types.js';

/**
 * Gives a game module its types, all of which it infers: never pass type arguments. At run time it
 * returns its argument.
 */
export function defineGame<
  State extends object = Untyped,
  PlayerData extends object = Untyped,
  Events = unknown,
  Validators = Data,
  Runs = Data,
  Messages = unknown,
>(
  game: GameLiteral<State, PlayerData, Events, Validators, Runs, Messages>,
): DefinedGame<State, PlayerData, Events, Messages> {
  return game;
}
