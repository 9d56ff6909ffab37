import { expect, test } from 'vitest';
import { scratchFolder, startServer, writeGame } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { call, events } from './bank.js';

const GAME = `
export default {
  state: () => ({ waves: 0, outcomes: [] }),
  onCreate: (channel) => void channel.spawn({ kind: 'tree', position: { x: 5, y: 0, z: 0 } }),
  onJoin: (_, player) => player.send('welcome', player.name),
  onUpdate: (_, __, entity) => entity.position.x < 100,
  tasks: {
    fetch: {
      async run(input) {
        if (input === 'never') await new Promise(() => {});
        if (input === 'bad') throw new Error('No route');
        return input + 1;
      },
      done(channel, outcome) {
        channel.state.outcomes.push(outcome);
        channel.broadcast('fetched', outcome);
      },
    },
  },
  messages: {
    wave: { reply: false, handle(channel) { channel.broadcast('waved', ++channel.state.waves); } },
    slow: { cooldown: 30, durable: true, handle: (channel) => channel.state.waves },
    deny: { handle: (channel) => channel.refuse('too_poor') },
    hop: { handle: (_, player, to) => player.moveTo(String(to)) },
    fetch: { handle: (channel, _, input) => channel.startTask('fetch', input) },
    outcomes: { handle: (channel) => channel.state.outcomes },
  },
};`;

test('a classic client gets its replies in order and snapshots, and nothing else', async () => {
  const server = await startServer({ game: await writeGame(GAME), channelCount: 2 });
  const client = await server.join('ann');
  const own = await client.spawn(1);
  const start = client.lines.length;
  client.update(entityLine(own, 500));
  for (const name of ['slow', 'wave', 'slow', 'deny', 'nonsense', 'echo']) client.send(name);
  await client.next('echo');
  const seen = await client.sees();
  expect(Object.values(seen).map(({ x }) => x)).toEqual([5, 1]);

  for (const to of [9, 2]) await call(client, 'hop', to);
  await client.ticks(3);
  expect(client.lines.slice(0, start).map(({ request }) => request)).toEqual([
    'register_user',
    'authenticate',
    'register_entity',
  ]);
  expect(client.lines.slice(start).map(({ request, args }) => [request, args])).toEqual([
    ['slow', '0'],
    ['slow', '1'],
    ['deny', 'too_poor'],
    ['nonsense', 'unknown_request'],
    ['echo', null],
    ['hop', 'null'],
    ['hop', 'null'],
  ]);
  const stamps = client.snapshots.map(({ time_stamp }) => time_stamp);
  expect(stamps).toEqual([...new Set(stamps)].sort((a, b) => a - b));
});

test('a hello client gets events, refs, and word of an update that the game refused', async () => {
  const server = await startServer({ game: await writeGame(GAME) });
  const client = await server.join('ann', { hello: true });
  client.send('wave', null, { ref: 7 });
  expect(await client.next('wave')).toMatchObject({ result: 'ok', ref: 7 });
  expect(events(client)).toEqual(['ann', 1]);

  const own = await client.spawn(1);
  client.update(entityLine(own, 500));
  const refusal = await client.next('update_entity_states');
  expect(refusal).toMatchObject({ result: 'error', args: 'update_refused', entity_id: own });
  expect((await client.next('correct_entity')).args).toContain(own);
});

test('a task ends exactly once: with its value, its error, or as interrupted', async () => {
  const options = { game: await writeGame(GAME), dataDir: await scratchFolder() };
  const first = await startServer(options);
  const client = await first.join('ann', { hello: true });
  for (const input of ['never', 41, 'bad']) await call(client, 'fetch', input);
  await client.until(() => events(client).length === 3);
  await first.server.stop();

  const second = await startServer(options);
  expect(await call(await second.join('ann'), 'outcomes')).toMatchObject([
    { ok: true, value: 42 },
    { ok: false, code: 'failed', message: 'No route' },
    { ok: false, code: 'interrupted' },
  ]);
});
