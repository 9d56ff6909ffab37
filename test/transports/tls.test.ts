import { once } from 'node:events';
import { connect } from 'node:tls';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { scrape } from '../admin/fixtures.js';
import { createCertificate } from '../support/certificate.js';
import { startServer } from '../support/server.js';

const ECHO = '{"request":"echo","arg":"secret"}\n';

it('speaks TLS on both ports, and nothing in the clear', async () => {
  const { settings, ca } = await createCertificate();
  const started = await startServer(settings);
  const { server, connect: connectPlain } = started;

  const plain = await connectPlain();
  plain.write(ECHO);
  await plain.closed();
  expect(plain.lines).toEqual([]);
  expect((await scrape(started))['refusals_total{code="bad_request"}']).toBe(1);

  const socket = connect({ host: '127.0.0.1', port: server.ports.tcp, ca });
  socket.write(ECHO);
  expect(JSON.parse((await once(socket, 'data'))[0]).args).toBe('secret');
  socket.destroy();

  const webSocket = new WebSocket(`wss://127.0.0.1:${server.ports.http}`, { ca });
  await once(webSocket, 'open');
  webSocket.send(ECHO);
  expect(JSON.parse((await once(webSocket, 'message'))[0]).args).toBe('secret');
  webSocket.terminate();
});

it('names the setting when the certificate cannot be used', async () => {
  const { tlsCert, tlsKey } = (await createCertificate()).settings;
  await expect(startServer({ tlsCert })).rejects.toThrow('TLS needs both TLS_CERT and TLS_KEY');
  await expect(startServer({ tlsCert, tlsKey: `${tlsKey}.gone` })).rejects.toThrow(
    'TLS_KEY cannot be read',
  );
  await expect(startServer({ tlsCert: tlsKey, tlsKey: tlsCert })).rejects.toThrow('both in PEM');
});
