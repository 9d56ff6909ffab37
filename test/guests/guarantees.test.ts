import { rm, writeFile } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { scrape } from '../admin/fixtures.js';
import { startServer, writeGame } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { GOODBYE, int32, message, udpClient, uniClient, unity } from './clients.js';

const [COUNT, THROW, EXIT, WHERE, CLOSE, SHOWER, DRIP] = [1, 2, 3, 4, 5, 6, 7];

const GAME = `
import { PacketWriter } from 'tickwarden/game';
const int = (n) => new PacketWriter().int(n).bytes();
export default {
  state: () => ({ count: 0 }),
  onGuestLeave(channel) { channel.log.info('left', { count: channel.state.count }); },
  onPacket(channel, guest, bytes, id) {
    if (id === ${WHERE}) return guest.sendPacket(int(Number(channel.id)), id);
    if (id === ${DRIP}) return guest.sendPacket(bytes, id);
    if (id === 0) return [1391, 1390].forEach((size) => guest.sendPacket(new Uint8Array(size)));
    if (id === ${SHOWER}) for (let i = 0; i < 100; i++) guest.sendPacket(new Uint8Array(16000), id);
    guest.sendPacket(int(++channel.state.count), ${COUNT});
    if (id === ${THROW}) throw new Error('poison');
    if (id === ${EXIT}) process.exit(1);
    if (id === ${CLOSE} || id === ${SHOWER}) guest.close();
  },
};`;

async function start(options = {}) {
  const ports = { uninetworkingPort: 0, unityTransportPort: 0 };
  const it = await startServer({ game: await writeGame(GAME), ...ports, ...options });
  return { ...it, guest: () => uniClient(it.server.ports.uninetworking) };
}

const count = (n: number) => message(COUNT, int32(n));

test('a packet that crashes the game is undone and dropped, and too many close their guest', async () => {
  const { guest, server, logs } = await start();
  const [calm, wild] = [await guest(), await guest()];
  await calm.send([COUNT, THROW, COUNT, EXIT, COUNT].map((id) => message(id)).join(''));
  for (const n of [1, 2, 3]) expect(await calm.next()).toBe(count(n));
  expect(logs.filter(({ msg }) => msg === 'The channel crashed')).toMatchObject([
    { during: `packet ${THROW}`, player: expect.stringMatching(/^guest -\d+$/) },
    { during: `packet ${EXIT}` },
  ]);

  await wild.send(message(THROW).repeat(50));
  expect(await wild.next()).toBe(GOODBYE);
  await calm.send(message(CLOSE) + message(COUNT));
  expect([await calm.next(), await calm.next()]).toEqual([count(4), GOODBYE]);
  await expect
    .poll(() => server.channels())
    .toMatchObject([{ guests: 0, status: 'running', restarts: 7 }]);
  expect(logs.findLast(({ msg }) => msg === 'left').game).toEqual({ count: 4 });
});

test('each packet runs once and in order, through a restart, a channel stop and a hang-up', async () => {
  const { guest, server, admin, logEntry } = await start({ channelCount: 2 });
  const client = await guest();
  let sent = 0;
  const converse = async () => {
    const batch = Array.from({ length: 100 }, () => message(DRIP, int32(sent++)));
    await client.send(batch.join(''));
    for (const frame of batch) expect(await client.next()).toBe(frame);
  };
  await converse();
  await Promise.all([converse(), server.restartChannel('1')]);
  const [stop] = await Promise.all([
    admin('POST', '/api/channels/1/stop'),
    converse().then(converse).then(converse),
  ]);
  expect(stop.status).toBe(200);
  await client.send(message(WHERE));
  expect(await client.next()).toBe(message(WHERE, int32(2)));

  await client.send(message(COUNT).repeat(200) + GOODBYE);
  expect((await logEntry(({ msg, channel }) => msg === 'left' && channel === '2')).game).toEqual({
    count: 200,
  });
});

test('a guest stays in a failed channel, where its packets are dropped and no other gets in', async () => {
  const game = await writeGame('');
  const mine = `${game}.mine`;
  const onTick = `onTick() { if (existsSync(${JSON.stringify(mine)})) throw new Error('mine'); },`;
  const source = GAME.replace('export default {', `$& ${onTick}`);
  await writeFile(game, `import { existsSync } from 'node:fs'; ${source}`);
  const it = await start({ game });
  const guest = await it.guest();
  await guest.send(message(COUNT));
  expect(await guest.next()).toBe(count(1));

  await writeFile(mine, '');
  await it.logEntry(({ msg }) => msg.endsWith('has failed'));
  await guest.send(message(COUNT));
  await expect.poll(() => scrape(it)).toHaveProperty(['refusals_total{code="channel_failed"}'], 1);
  expect(await (await it.guest()).next()).toBe(GOODBYE);

  await rm(mine);
  await it.server.restartChannel('1');
  await guest.send(message(COUNT));
  expect(await guest.next()).toBe(count(2));
});

test('a guest gets its turn although the players leave the tick no time', async () => {
  const slow =
    'onUpdate() { for (const end = Date.now() + 15; Date.now() < end; ); return false; },';
  const it = await start({ game: await writeGame(GAME.replace('export default {', `$& ${slow}`)) });
  const [guest, ann] = [await it.guest(), await it.join('ann')];
  const { args: id } = await ann.request('register_entity');
  const updates = setInterval(() => ann.update(entityLine(id)), 1);
  onTestFinished(() => clearInterval(updates));
  await ann.ticks(2);
  await guest.send(message(COUNT).repeat(3));
  for (const n of [1, 2, 3]) expect(await guest.next()).toBe(count(n));
});

test('guests are held to the limits on connections, seats and traffic', async () => {
  const it = await start({ channelCapacity: 2, maxConnections: 4 });
  const showered = await it.guest();
  await showered.send(message(SHOWER));
  let arrived = 0;
  while ((await showered.next()) !== GOODBYE) arrived++;
  expect(arrived).toBeGreaterThanOrEqual(4);
  expect(arrived).toBeLessThan(50);
  await it.logEntry(({ msg }) => msg === 'left');

  const flooder = await it.guest();
  await flooder.send(message(WHERE));
  await flooder.next();
  const udp = await udpClient(it.server.ports.unityTransport);
  await udp.send(unity().connect);
  await udp.send(unity().data(''));
  expect(await udp.next()).toBe(unity().accept);
  expect(await udp.next()).toBe(unity().data('00'.repeat(1390)));

  const unseated = await it.guest();
  await unseated.closed;
  await it.logEntry(({ reason }) => reason === 'server_full');
  await it.join('ann');
  await it.join('bob');
  await (await it.guest()).closed;
  await it.logEntry(({ msg }) => msg.includes('MAX_CONNECTIONS is 4'));
  const metrics = await (await it.admin('GET', '/metrics')).text();
  expect(metrics).toContain('tickwarden_guests{channel="1"} 2');
  expect(metrics).toContain('tickwarden_players{channel="1"} 2');
  expect(metrics).toContain(`{code="rate_limited"} ${101 - arrived}`);

  await flooder.send(message(WHERE).repeat(5000));
  await flooder.closed;
  await it.logEntry(({ reason }) => reason === 'flooding');
});
