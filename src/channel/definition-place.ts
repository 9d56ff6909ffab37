import { BUNDLE_NAME } from '../game/bundle-name.js';
import { lookUp } from '../game/check.js';
import type { Game } from '../game/types.js';
import type { Suspect } from './blame.js';

/** A stack of one frame, for a fault that has none: where the suspect's function is defined. */
export function definitionPlace(bundle: string, game: Game, suspect: Suspect): string | undefined {
  const code = functionOf(game, suspect);
  const offset = typeof code === 'function' ? bundle.indexOf(String(code)) : -1;
  if (offset < 0) return undefined;
  const lines = bundle.slice(0, offset + 1).split('\n');
  return `    at ${suspect.name} (${BUNDLE_NAME}:${lines.length}:${lines.at(-1)?.length})`;
}

function functionOf(game: Game, { activity, name }: Suspect): unknown {
  switch (activity) {
    case 'hook':
      return Reflect.get(game, name);
    case 'message':
      return lookUp(game.messages, name)?.handle;
    case 'packet':
      return game.onPacket;
    case 'task':
      return lookUp(game.tasks, name)?.run;
  }
}
