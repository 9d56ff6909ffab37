import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { writeGame } from '../support/server.js';

const GAME = `import * as rules from './rules.ts';
export default {
  state: () => ({ count: 0, joins: 0 }),
  onJoin(channel) { channel.state.joins++; },
  onTick(channel) { rules.tick(channel); },
  messages: {
    version: { handle: () => rules.version },
    joins: { handle: (channel) => channel.state.joins },
    count: { handle: (channel) => ++channel.state.count },
    exit: { handle: () => process.exit(1) },
  },
};`;

/** A game whose version is in a file that it imports. `save` writes that file anew. */
export async function writeVersionedGame() {
  const game = await writeGame(GAME);
  const save = (version: number, { top = '', tick = '' } = {}) =>
    writeFile(
      join(dirname(game), 'rules.ts'),
      `${top}
      export const version = ${version};
      export function tick(channel) { ${tick} }`,
    );
  await save(1);
  return { game, save };
}

export const ask = async (client, request: string) => (await client.request(request)).args;
