import { describe, expect, it } from 'vitest';
import { CONNECTION_LIMITS } from '#src/gateway/limits';
import { LIMITS } from '#src/protocol/limits';
import { startServer } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import {
  cargo,
  connections,
  credentials,
  line,
  passSeconds,
  registerEntities,
  repliesTo,
  settle,
  TRANSPORTS,
} from './helpers.js';

const closedFor = (test, reason) => test.logEntry((entry) => entry.reason === reason);

describe.each(TRANSPORTS)('over %s', (transport) => {
  it('takes the longest line and the deepest JSON, and refuses more', async () => {
    const test = await startServer();
    const client = await test.connect({ transport });
    const nested = (depth) => `{"request":"echo","x":${'['.repeat(depth)}${']'.repeat(depth)}}\n`;
    const longest = `${'{"request":"echo"}'.padEnd(LIMITS.frameBytes)}\n`;
    const send = () =>
      client.write(longest + nested(LIMITS.jsonDepth - 1) + nested(LIMITS.jsonDepth));
    expect(await repliesTo(client, 3, send)).toEqual([
      'echo ok null',
      'echo ok null',
      'invalid error bad_request',
    ]);

    client.write('x'.repeat(LIMITS.frameBytes + 1));
    await Promise.all([client.closed(), closedFor(test, 'too_large')]);
    expect(client.lines).toHaveLength(3);
  });

  it('sends no more snapshots to a reader that has stopped, and then drops it', async () => {
    const test = await startServer();
    const { collectTraffic, metrics, clock } = test.server.running.parts;
    const reader = await test.join('reader', { transport });
    const ids = await registerEntities(reader, 15);
    reader.socket.pause();
    reader.update(...ids.map((id) => entityLine(id, 0, 0, 0, cargo(16_000))));

    const sent = async () => {
      await collectTraffic();
      return (await metrics.bytes.get()).values.find(({ labels }) => labels.direction === 'out')
        .value;
    };
    const sentInTenTicks = async () => {
      const [before, tick] = [await sent(), clock.tick];
      await expect.poll(() => clock.tick).toBeGreaterThan(tick + 10);
      return (await sent()) - before;
    };
    await expect.poll(sent).toBeGreaterThan(200_000);
    await expect.poll(sentInTenTicks).toBe(0);
    expect(connections(test)).toBe(1);

    await passSeconds(test, CONNECTION_LIMITS.stalledSeconds + 1);
    await closedFor(test, 'too_slow');
    expect(await (await test.join('next')).sees()).toEqual({});
  });
});

it('drops a client that asks for more than it reads', async () => {
  const test = await startServer();
  const client = await test.connect();
  client.socket.pause();
  for (let i = 0; i < 120; i++) client.send('echo', 'x'.repeat(250_000));
  expect(await closedFor(test, 'too_slow')).toMatchObject({ address: '127.0.0.1' });
});

it('answers rate_limited past the request rate, in order, and closes on a flood', async () => {
  const test = await startServer();
  const client = await test.connect();
  const count = 4 * CONNECTION_LIMITS.requestBurst;
  const requests = Array.from({ length: count }, (_, i) => line('echo', `${i}`));
  const replies = await repliesTo(client, count, () => client.write(requests.join('')));

  const refused = 'echo error rate_limited';
  expect(replies.indexOf(refused)).toBeGreaterThanOrEqual(CONNECTION_LIMITS.requestBurst);
  expect(replies.filter((reply, i) => reply !== refused && reply !== `echo ok ${i}`)).toEqual([]);

  client.write('\n'.repeat(10 * CONNECTION_LIMITS.floodBurst));
  await Promise.all([client.closed(), closedFor(test, 'flooding')]);
});

it('closes a connection whose waiting requests outgrow the backlog', async () => {
  const test = await startServer({ timeStep: 1500 });
  const client = await test.connect();
  await client.request('register_user', credentials('alice'));
  client.send('authenticate', credentials('alice'));
  client.send('register_entity');
  client.send('join_channel', '1');
  for (let i = 0; i < 20; i++) client.send('echo', 'x'.repeat(250_000));
  await Promise.all([client.closed(), closedFor(test, 'flooding')]);
  expect(client.lines.map(({ request }) => request)).not.toContain('echo');
});

it('bounds the number of entities, and lets a player make new ones in place of old', async () => {
  const alice = await (await startServer()).join('alice');
  const ids = await registerEntities(alice, LIMITS.entitiesPerPlayer + 1);
  expect(ids.pop()).toBe('too_many_entities');

  alice.update(...ids.map((id) => entityLine(id, 1)));
  expect(Object.keys(await settle(alice))).toEqual(ids);
  alice.update(...[...ids, ids[0]].map((id) => entityLine(id, 2)));
  expect((await settle(alice))[ids[0]].x).toBe(1);

  alice.update(...ids.slice(1).map((id) => entityLine(id)));
  expect(await alice.request('register_entity')).toMatchObject({ result: 'ok' });
});

it("bounds the size of an entity, and of all of a player's entities together", async () => {
  const alice = await (await startServer()).join('alice');
  const ids = await registerEntities(alice, 20);
  alice.update(entityLine(ids[0], 0, 0, 0, cargo(LIMITS.entitySize)));
  expect(await settle(alice)).toEqual({});

  // With a line of garbage in it, an update removes nothing.
  for (const half of [ids.slice(0, 10), ids.slice(10)]) {
    alice.update('garbage', ...half.map((id) => entityLine(id, 0, 0, 0, cargo(16_000))));
    await settle(alice);
  }
  expect(Object.keys(await alice.sees())).toEqual(ids.slice(0, 16));
});

it('bounds connections, in all and by address, and names the setting', async () => {
  for (const [settings, name] of [
    [{ maxConnections: 2 }, 'MAX_CONNECTIONS is 2'],
    [{ maxConnectionsPerIp: 2 }, 'MAX_CONNECTIONS_PER_IP is 2'],
  ]) {
    const test = await startServer(settings);
    const first = await test.connect({ transport: 'websocket' });
    await (await test.connect()).request('echo');
    for (const transport of TRANSPORTS) await (await test.connect({ transport })).closed();
    await test.logEntry(({ msg }) => msg.includes(name));

    first.close();
    await expect.poll(() => connections(test)).toBe(1);
    expect(await (await test.connect()).request('echo')).toMatchObject({ result: 'ok' });
  }
});

it('bounds login attempts by address, across connections', async () => {
  const { connect } = await startServer({ authAttemptsPerMinute: 2 });
  const codes = [];
  for (let i = 0; i < 3; i++) {
    codes.push((await (await connect()).request('authenticate', credentials('nobody'))).args);
  }
  expect(codes).toEqual(['user_name_not_exists', 'user_name_not_exists', 'too_many_attempts']);
});

it('allows half an hour for the login, and any silence after it', async () => {
  const test = await startServer();
  const player = await test.join('alice');
  const visitor = await test.connect();
  await visitor.request('echo');

  await passSeconds(test, CONNECTION_LIMITS.secondsToLogIn - 60);
  expect(await visitor.request('echo')).toMatchObject({ result: 'ok' });
  await passSeconds(test, 61);
  await visitor.closed();
  await player.ticks(2);
  expect([visitor.lines.length, player.lines.length]).toEqual([2, 2]);
});
