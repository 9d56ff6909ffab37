import { describe, expect, it } from 'vitest';
import { createDatabase, dialects } from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { startServer } from '../support/server.js';
import { entityLine, positions } from '../support/wire-client.js';
import { connections, credentials, line, stampsOf, strictlyRising, TRANSPORTS } from './helpers.js';

const headcount = async ({ server }) => (await server.channels()).map(({ players }) => players);

it("removes a leaver's entities within two ticks, however its connection ended", async () => {
  const { server, join } = await startServer();
  const watcher = await join('watcher');
  const endings = [
    ['tcp', (client) => client.socket.end()],
    ['tcp', (client) => client.socket.resetAndDestroy()],
    ['tcp', (client) => client.socket.end('{"request":"ec')],
    ['tcp', (client) => client.write('x'.repeat(300_000))],
    ['tcp', (client) => client.socket.end(line('dance') + line('register_entity'))],
    ['websocket', (client) => client.socket.close()],
    ['websocket', (client) => client.socket.terminate()],
  ];
  for (const [transport, end] of endings) {
    const leaver = await join('leaver', { transport });
    const id = await leaver.spawn();
    const leftAt = new Promise((resolve) =>
      server.once('disconnected', () => resolve(server.running.parts.clock.tick)),
    );
    end(leaver);
    const tick = await leftAt;
    await watcher.until(() => watcher.snapshots.at(-1)?.time_stamp >= tick + 2);
    const late = watcher.snapshots.filter(({ time_stamp }) => time_stamp >= tick + 2);
    expect(late.filter(({ args }) => args.includes(id))).toEqual([]);
  }
});

it('keeps nothing of a client that leaves at any stage', async () => {
  const test = await startServer({ channelCount: 2 });
  const steps = [
    ['register_user', (name) => credentials(name)],
    ['authenticate', (name) => credentials(name)],
    ['register_entity', () => null],
    ['join_channel', () => '2'],
  ];
  const leave = async (name, transport, stage, turns) => {
    const client = await test.connect({ transport });
    for (const [request, arg] of steps.slice(0, stage)) await client.request(request, arg(name));
    if (stage === 3) await client.spawn();
    client.send(steps[stage][0], steps[stage][1](name));
    // Spreads the moment of leaving over the life of the request.
    for (let i = 0; i < turns; i++) await test.server.running.parts.storage.call({ type: 'ping' });
    client.close();
  };
  for (const transport of TRANSPORTS) {
    const cases = [0, 1, 2, 3].flatMap((stage) => [0, 1, 3, 9, 27].map((turns) => [stage, turns]));
    await Promise.all(cases.map((each) => leave(`${transport} ${each}`, transport, ...each)));
  }

  await expect.poll(() => connections(test)).toBe(0);
  const watcher = await test.join('watcher');
  await expect.poll(() => headcount(test)).toEqual([1, 0]);
  expect(await watcher.sees()).toEqual({});
  await watcher.request('join_channel', '2');
  expect(await watcher.sees()).toEqual({});
  expect(test.logs.filter(({ level }) => level >= 50)).toEqual([]);
});

describe.each(dialects)('on %s', (dialect) => {
  it('the newest login replaces the older one, and of racing logins one is left', async () => {
    const test = await startServer({ ...(await createDatabase(dialect)), channelCount: 2 });
    const old = await test.join('alice');
    await old.request('join_channel', '2');
    await old.spawn();
    const heard = old.lines.length;
    const newer = await test.join('ALICE');
    await old.closed();
    expect(old.lines).toHaveLength(heard);
    await newer.request('join_channel', '2');
    expect(await newer.sees()).toEqual({});

    const rivals = await Promise.all([1, 2, 3, 4, 5].map(() => test.connect()));
    await Promise.allSettled(
      rivals.map((each) => each.request('authenticate', credentials('alice'))),
    );
    const playing = () => rivals.filter((each) => !each.isClosed && each.lines[0].result === 'ok');
    await newer.closed();
    await expect.poll(() => playing().length).toBe(1);
    await playing()[0].spawn();
    expect(await headcount(test)).toEqual([1, 0]);
  });
});

it('fills channels in order, and moves a player with its entities only where there is room', async () => {
  const { join, connect } = await startServer({ channelCount: 2, channelCapacity: 2 });
  const [alice, bob, carol] = [await join('alice'), await join('bob'), await join('carol')];
  const id = await alice.spawn(7);
  expect(JSON.parse((await (await connect()).request('list_channels')).args)).toEqual([
    { id: '1', players: 2, capacity: 2 },
    { id: '2', players: 1, capacity: 2 },
  ]);
  expect(await carol.sees()).toEqual({});
  expect((await carol.request('join_channel', '1')).args).toBe('channel_full');

  expect(await alice.request('join_channel', '2')).toMatchObject({ result: 'ok', args: '2' });
  expect(await carol.sees((seen) => seen[id])).toEqual({ [id]: { x: 7, y: 0, z: 0 } });
  expect(await bob.sees()).toEqual({});
  alice.update(entityLine(id, 8));
  await carol.sees((seen) => seen[id].x === 8);
  expect(stampsOf(alice)).toEqual(strictlyRising(stampsOf(alice)));

  await join('dave');
  await expect(join('erin')).rejects.toThrow('server_full');
  await join('dave');
});

it("keeps an idle player's entity through restarts, which another channel does not notice", async () => {
  const { server, join } = await startServer({ channelCount: 2, channelCapacity: 1 });
  const [idler, neighbour] = [await join('idler'), await join('neighbour')];
  const id = await idler.spawn(4);
  const [from, heard] = [idler.snapshots.length, idler.lines.length + neighbour.lines.length];
  const before = await server.channels();

  for (let i = 0; i < 4; i++) await server.restartChannel('1');
  await Promise.all([idler.ticks(3), neighbour.ticks(3)]);

  for (const snapshot of idler.snapshots.slice(from)) {
    expect(positions(snapshot)).toEqual({ [id]: { x: 4, y: 0, z: 0 } });
  }
  expect(stampsOf(idler)).toEqual(strictlyRising(stampsOf(idler)));
  expect(idler.lines.length + neighbour.lines.length).toBe(heard);
  const after = await server.channels();
  expect(after[0].epoch).not.toBe(before[0].epoch);
  expect(after[1]).toMatchObject({ epoch: before[1].epoch, restarts: 0, players: 1 });
});

it.runIf(dialects.includes('mysql'))(
  'plays on while MySQL is down, and refuses logins',
  async () => {
    const target = await createDatabase('mysql');
    const proxy = await startProxy(target.databaseUrl);
    const test = await startServer({ ...target, databaseUrl: proxy.url, channelCount: 2 });
    const [alice, bob] = [await test.join('alice'), await test.join('bob')];
    const his = await bob.spawn();
    const again = await test.connect();
    const logIn = async () => (await again.request('authenticate', credentials('bob'))).args;

    proxy.cut();
    expect(await logIn()).toBe('database_unavailable');
    expect((await alice.request('join_channel', '2')).args).toBe('database_unavailable');
    const hers = await alice.spawn();
    await test.server.restartChannel('1');
    bob.close();
    expect(Object.keys(await alice.sees((seen) => !seen[his]))).toEqual([hers]);

    proxy.restore();
    await expect.poll(logIn).toBe('2');
    await test.server.stop();
  },
);
