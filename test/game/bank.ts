import { expect } from 'vitest';
import type { WireClient } from '../support/wire-client.js';

/** Coins only ever pass from a channel's vault to a purse, so a lost or doubled save shows. */
export const BANK = `
const take = (channel, player) => {
  channel.state.vault--;
  return ++player.data.coins;
};
export default {
  state: () => ({ vault: 0, closed: false, visits: [] }),
  playerData: () => ({ coins: 0 }),
  onCreate(channel) {
    channel.spawn({ kind: 'chest', position: { x: 1, y: 2, z: 3 } });
  },
  onJoin(channel, player) {
    if (channel.state.closed) channel.refuse('closed');
    channel.state.visits.push('+' + player.name);
  },
  onLeave: (channel, player) => void channel.state.visits.push('-' + player.name),
  onMoveFailed: (channel, player, code) => player.send('stuck', code),
  messages: {
    take: { handle: take },
    keep: { durable: true, handle: take },
    look: { handle: (channel, player) => ({ id: channel.id, ...channel.state, ...player.data }) },
    push: { handle: (channel, _, x) => channel.update(channel.entities[0].id, { position: { x, y: 2, z: 3 } }).id },
    lock: { handle: (channel) => void (channel.state.closed = true) },
    go: { handle: (_, player, to) => player.moveTo(String(to)) },
    goTwice: { handle: (_, player, to) => void [1, 2].map(() => player.moveTo(String(to))) },
    quit: { handle: (_, player) => player.kick('Bye') },
    shout: { handle(channel, _, [from, to]) { for (let n = from; n <= to; n++) channel.broadcast('n', n); } },
  },
};`;

/** Sends a game's message, expects it to succeed, and gives what its handler returned. */
export async function call(client: WireClient, name: string, input: unknown = null) {
  const reply = await client.request(name, JSON.stringify(input));
  expect(reply).toMatchObject({ result: 'ok' });
  return JSON.parse(reply.args);
}

/** The `data` of every event so far. */
export function events(client: WireClient) {
  return client.lines
    .filter(({ request }) => request === 'event')
    .map(({ args }) => JSON.parse(args).data);
}

export async function closeReason(client: WireClient) {
  return JSON.parse((await client.next('close')).args);
}
