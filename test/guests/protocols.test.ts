import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, startServer } from '../support/server.js';
import { GOODBYE, int32, message, udpClient, uniClient, unity, webClient } from './clients.js';

const game = resolve('examples/add-two/game.ts');
const { connect, accept, data, disconnect } = unity();

test('UniNetworking frames may be split or joined, and a bad one ends only its own connection', async () => {
  const { server, admin } = await startServer({ game, uninetworkingPort: 0 });
  expect(server.ports.unityTransport).toBeUndefined();
  const client = await uniClient(server.ports.uninetworking);
  for (const byte of message(7, int32(1)).match(/../g)) await client.send(byte);
  expect(await client.next()).toBe('080000000000070003000000');

  for (const bad of [int32(-1), int32(0), int32(2 ** 31 - 1), '020000000900', GOODBYE]) {
    const other = await uniClient(server.ports.uninetworking);
    await other.send(bad);
    expect(await other.next()).toBe(GOODBYE);
    await other.closed;
  }

  const tooShortToRead = message(1, '01');
  await client.send(message(-2, int32(10)) + tooShortToRead + message(3, int32(20)));
  expect(await client.next()).toBe(message(-2, int32(12)));
  expect(await client.next()).toBe(message(3, int32(22)));
  expect(await server.channels()).toMatchObject([{ players: 0, restarts: 0 }]);
  const metrics = await (await admin('GET', '/metrics')).text();
  for (const line of ['"invalid_input"} 1', '"too_large"} 1', '"bad_request"} 3']) {
    expect(metrics).toContain(`tickwarden_refusals_total{code=${line}`);
  }
  await server.stop();
  expect(await client.next()).toBe(GOODBYE);
});

test('Unity Transport gets 3 for 1 over UDP and WebSocket, through repeats and a restart', async () => {
  const { server, logs } = await startServer({ game, unityTransportPort: 0 });
  const port = server.ports.unityTransport;
  const guests = async () => (await server.channels())[0].guests;
  for (const open of [udpClient, webClient]) {
    const client = await open(port);
    await client.send(data(int32(9))); // Its handshake was lost.
    await client.send(`5554500201${unity().heartbeat.slice(2)}`);
    await client.send(connect);
    await client.send(`${connect}0100ff`);
    expect([await client.next(), await client.next()]).toEqual([accept, accept]);
    expect(await guests()).toBe(0);
    await client.send(data(int32(1)));
    expect(await client.next()).toBe(data(int32(3)));

    const stranger = await open(port);
    for (const foreign of [disconnect, data(int32(50)), 'ff', accept]) await stranger.send(foreign);
    await client.send(unity('ff'.repeat(8)).disconnect);
    await client.send(connect);
    expect(await client.next()).toBe(accept);
    await Promise.all([server.restartChannel('1'), client.send(data(int32(5)))]);
    expect(await client.next()).toBe(data(int32(7)));
    expect(await guests()).toBe(1);
    await client.send(disconnect);
    await expect.poll(guests).toBe(0);

    await stranger.send(connect);
    await stranger.send(data(int32(1), '01'));
    expect([await stranger.next(), await stranger.next()]).toEqual([accept, disconnect]);
  }

  const texter = await webClient(port);
  texter.socket.send('hello');
  await texter.closed;
  expect(logs.filter(({ msg }) => msg === 'Refused a client').map(({ reason }) => reason)).toEqual([
    expect.stringContaining('version 2'),
    expect.stringContaining('pipeline 1'),
    expect.stringContaining('text'),
  ]);

  const last = await udpClient(port);
  await last.send(connect);
  await last.send(data(int32(1)));
  expect([await last.next(), await last.next()]).toEqual([accept, data(int32(3))]);
  await server.stop();
  expect(await last.next()).toBe(disconnect);
});

test('a UDP port that is in use stops the start before the database is touched', async ({
  onTestFinished,
}) => {
  const taken = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await once(taken, 'listening');
  const dataDir = await scratchFolder();
  await expect(startServer({ dataDir, unityTransportPort: taken.address().port })).rejects.toThrow(
    /^Port \d+ on 127.0.0.1 is in use: .* UNITY_TRANSPORT_PORT$/,
  );
  expect(await readdir(dataDir)).toEqual([]);
});
