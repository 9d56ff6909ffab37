import { expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { cargo, registerEntities, settle } from './helpers.js';

const withStates = (entity_id, component_states) => JSON.stringify({ entity_id, component_states });
const withPosition = (id, value) =>
  withStates(id, [{ name: 'NetworkTransform', properties: [{ name: 'Position', value }] }]);

it('lists an entity from its first update until an update leaves it out', async () => {
  const alice = await (await startServer()).join('alice');
  const [first, second] = await registerEntities(alice, 2);
  await alice.ticks(3);
  expect(new Set(alice.snapshots.map(({ args }) => args))).toEqual(new Set(['']));

  alice.update(entityLine(first), entityLine(second));
  expect(Object.keys(await settle(alice))).toEqual([first, second]);
  alice.update(entityLine(second));
  expect(Object.keys(await settle(alice))).toEqual([second]);
  alice.update();
  expect(await settle(alice)).toEqual({});
});

it('lets a player move only what it registered, whatever id it claims', async () => {
  const { join } = await startServer();
  const [alice, bob] = [await join('alice'), await join('bob')];
  const hers = await alice.spawn(1);
  const his = await bob.spawn(2);

  const claims = [entityLine(hers, 66), entityLine(crypto.randomUUID()), entityLine(his, 3)];
  bob.send('update_entity_states', claims.join('\n'), { id: 1 });
  expect(await settle(bob)).toEqual({ [hers]: { x: 1, y: 0, z: 0 }, [his]: { x: 3, y: 0, z: 0 } });
});

it('relays nothing that the stock client would throw on, and keeps the last good state', async () => {
  const alice = await (await startServer()).join('alice');
  const id = await alice.spawn(1);
  const good = alice.snapshots.at(-1).args;
  const from = alice.snapshots.length;
  const bad = [
    'garbage',
    entityLine('not-a-guid'),
    `\n \n${entityLine(id, 1)}\n\n`,
    `${entityLine(id, 1)}\n${entityLine(id, 2)}`,
    withStates(id, null),
    withStates(id, [null]),
    withStates(id, [{ name: 'Health', properties: null }]),
    withStates(id, [{ name: 'Health', properties: [{ name: 'Points', value: 5 }] }]),
    withStates(id, [cargo(1), cargo(2)]),
    withPosition(id, null),
    withPosition(id, '{"x":1.0,"y":2.0}'),
    withPosition(id, '{"x":"NaN","y":0.0,"z":0.0}'),
    withPosition(id, '{"x":"Infinity","y":0.0,"z":0.0}'),
    withPosition(id, '{"x":1e999,"y":0.0,"z":0.0}'),
    withPosition(id, '{"x":1e39,"y":0.0,"z":0.0}'),
  ];
  for (const update of bad) {
    alice.update(update);
    await settle(alice);
  }
  expect(new Set(alice.snapshots.slice(from).map(({ args }) => args))).toEqual(new Set([good]));
});

it("relays a game's components, and numbers in a form that the stock client reads", async () => {
  const alice = await (await startServer()).join('alice');
  const [id] = await registerEntities(alice, 1);
  const position = { name: 'Position', value: '{"x":1E-05,"y":100000000000000000000,"z":3}' };
  const own = cargo(1, 'any\n"text" 😀');
  alice.update(withStates(id, [{ name: 'NetworkTransform', properties: [position] }, own]));
  await settle(alice);

  const [transform, relayed] = JSON.parse(alice.snapshots.at(-1).args).component_states;
  expect(transform.properties[0].value).toBe('{"x":0.00001,"y":1e+20,"z":3.0}');
  expect(relayed).toEqual(own);
});

it('keeps the newest of a torrent of updates from every player, and punishes none', async () => {
  const { join } = await startServer();
  const players = await Promise.all(['a', 'b', 'c'].map((name) => join(name)));
  const ids = await Promise.all(players.map((player) => player.spawn()));
  for (let x = 1; x <= 3000; x++) {
    for (const [index, player] of players.entries()) player.update(entityLine(ids[index], x));
  }
  for (const player of players) {
    await player.sees((seen) => ids.every((id) => seen[id].x === 3000));
    expect(await player.request('echo', 'still here')).toMatchObject({ result: 'ok' });
    expect(player.lines.filter(({ result }) => result === 'error')).toEqual([]);
  }
});
