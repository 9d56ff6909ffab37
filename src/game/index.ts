import type { Game } from './types.js';

export type { Components, Entity, Quaternion, Vector3 } from '../protocol/entity.js';
export type * from './types.js';

/** Gives a game module its types. At run time it returns its argument. */
export function defineGame<G extends Game>(game: G): G {
  return game;
}
