import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { migrate } from '#src/storage/migrate';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const GREETING = [
  '\x0a8.4.0\0\x01\0\0\0', // Protocol, version and connection id.
  '12345678\0\x09\xa2\xff\x02\0\x08\0\x15', // Nonce, capabilities, charset and status.
  '\0'.repeat(10),
  '123456789012\0caching_sha2_password\0',
].join('');

/** Logs in to a stand-in for a MySQL 8 that has not seen this user since it started. */
async function logIn(query: string) {
  const { publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const answers = [
    '\x01\x04', // Asks for the password itself.
    `\x01${publicKey.export({ type: 'spki', format: 'pem' })}`,
    '\xff\x15\x04#28000Access denied',
  ];
  const server = createServer((socket) => {
    const send = (sequence: number, text: string) =>
      socket.write(
        Buffer.concat([Buffer.of(text.length, text.length >> 8, 0, sequence), bytes(text)]),
      );
    send(0, GREETING);
    socket.on('error', () => {});
    socket.on('data', (packet) => send(packet[3] + 1, answers.shift() ?? ''));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const databaseUrl = `mysql://ada:secret@127.0.0.1:${server.address().port}/game${query}`;
  return migrate({ databaseUrl, dataDir: '' }).catch((error) => error.message);
}

test.each(['', '?allowPublicKeyRetrieval=true'])(
  'MySQL 8 on loopback gets to judge the password without TLS (%j)',
  async (query) => expect(await logIn(query)).toContain('refused the login'),
);

test("where the server's key is not trusted, the error says what to add to the URL", async () => {
  expect(await logIn('?allowPublicKeyRetrieval=false')).toContain('end DATABASE_URL with ?ssl={}');
});
