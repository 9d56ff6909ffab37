import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { DirectSocket } from '#src/transports/direct-socket';
import { ReadPacer } from '#src/transports/read-pacer';

async function pair() {
  const server = createServer({ pauseOnConnect: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = connect(server.address().port, '127.0.0.1');
  const [accepted] = await once(server, 'connection');
  server.close();
  const direct = new DirectSocket(accepted, Buffer.alloc(1024), new ReadPacer());
  // Fails on a Node whose internals have changed, where the slow way would hide that.
  expect(direct.socket === accepted).toBe(process.platform === 'win32');
  return { client, direct };
}

test('bytes keep their order when the kernel takes only part of a write', async () => {
  const { client, direct } = await pair();
  const sent = [];
  const send = (size: number) => {
    sent.push(randomBytes(size));
    direct.write(sent.at(-1));
  };
  while (direct.buffered === 0) send(100_003);
  send(7);
  const heard = new Promise((resolve) => {
    direct.receiver = { data: resolve };
  });
  const received = buffer(client);
  client.write('more');
  expect(String(await heard)).toBe('more');
  send(7);
  direct.socket.end();
  direct.write(Buffer.from('too late'));
  expect((await received).equals(Buffer.concat(sent))).toBe(true);
});

test('all that a client sends arrives, and then its end or its reset', async () => {
  const [polite, rude] = [await pair(), await pair()];
  const [sent, heard] = [randomBytes(300_000), []];
  polite.direct.receiver = { data: (bytes) => heard.push(bytes) };
  polite.client.end(sent);
  await once(polite.direct.socket, 'end');
  expect(Buffer.concat(heard).equals(sent)).toBe(true);

  rude.client.resetAndDestroy();
  expect(await once(rude.direct.socket, 'error')).toMatchObject([{ code: 'ECONNRESET' }]);
});

test('a write after the close does not reach whoever has the descriptor now', async () => {
  const closed = await pair();
  closed.direct.socket.destroy();
  await once(closed.client, 'close');
  const next = [await pair(), await pair()];
  closed.direct.write(Buffer.from('secret'));
  for (const { client, direct } of next) {
    const heard = [];
    direct.receiver = { data: (bytes) => heard.push(bytes) };
    const ended = once(direct.socket, 'end');
    client.end();
    expect(await buffer(client)).toHaveLength(0);
    await ended;
    expect(heard).toEqual([]);
  }
});
