import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { DirectSocket } from '#src/transports/direct-socket';
import { ReadPacer } from '#src/transports/read-pacer';

test('bytes keep their order when the kernel takes only part of a write', async () => {
  const server = createServer({ pauseOnConnect: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = connect(server.address().port, '127.0.0.1');
  const [accepted] = await once(server, 'connection');
  server.close();
  const direct = new DirectSocket(accepted, Buffer.alloc(1024), new ReadPacer());
  // Fails on a Node whose internals have changed, where the slow way would hide that.
  expect(direct.socket === accepted).toBe(process.platform === 'win32');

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
