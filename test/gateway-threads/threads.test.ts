import { once } from 'node:events';
import { connect as connectTls } from 'node:tls';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { canTransferSockets } from '#src/gateway-threads/pool';
import { createCertificate } from '../support/certificate.js';
import { startServer } from '../support/server.js';

it.skipIf(canTransferSockets())(
  'says so on a Node that cannot transfer sockets, and serves from the main thread',
  async () => {
    const { logs, join } = await startServer({ acceptorThreads: 2 });
    expect(logs.map(({ msg }) => msg).join()).toContain('ACCEPTOR_THREADS has no effect');
    await (await join('ann')).spawn();
  },
);

describe.skipIf(!canTransferSockets())('gateway threads', () => {
  it("lose only a dead thread's connections, which resume and free their places", async () => {
    const { server, join, connect, admin } = await startServer({
      acceptorThreads: 2,
      maxConnections: 4,
    });
    // Dealt in turn: ann and cy to the first thread, bob and di to the second.
    const ann = await join('ann', { hello: true, transport: 'websocket' });
    const bob = await join('bob', { transport: 'websocket' });
    const cy = await join('cy');
    const di = await join('di', { hello: true });
    const [annEntity, bobEntity, cyEntity] = await Promise.all(
      [ann, bob, cy].map((each) => each.spawn(5)),
    );
    await (await connect()).closed();

    const metrics = await (await admin('GET', '/metrics')).text();
    expect(metrics).toMatch(/connections 4$/m);
    expect(metrics).toMatch(/direction="out"\} [1-9]/);
    const status = await fetch(`http://127.0.0.1:${server.ports.http}/status`);
    expect(await status.json()).toMatchObject({ players: 4 });

    const path = ['gateway', 'gateway threads', 'gateway 1'];
    path.reduce((parent, id) => parent.child(id), server.running.root).kill(new Error('killed'));
    await Promise.all([ann.closed(), cy.closed()]);
    expect(await di.sees((seen) => !seen[cyEntity])).toHaveProperty(annEntity);

    const again = await connect({ hello: true });
    const reply = await again.request('resume', { token: ann.session.token, last_event: 0 });
    expect(reply.result).toBe('ok');
    expect(Object.keys(await again.sees()).sort()).toEqual([annEntity, bobEntity].sort());
    await join('cy');
    await bob.ticks(1);

    await server.stop();
    expect(JSON.parse((await di.next('close')).args).reason).toBe('shutdown');
  });

  it('speak TLS on both ports, and share the limit for an address', async () => {
    const { settings, ca } = await createCertificate();
    const { server } = await startServer({
      ...settings,
      acceptorThreads: 2,
      maxConnectionsPerIp: 2,
    });
    const echo = '{"request":"echo","arg":"secret"}\n';
    const open = () => connectTls({ host: '127.0.0.1', port: server.ports.tcp, ca });

    const socket = open();
    socket.write(echo);
    expect(JSON.parse((await once(socket, 'data'))[0]).args).toBe('secret');
    const webSocket = new WebSocket(`wss://127.0.0.1:${server.ports.http}`, { ca });
    await once(webSocket, 'open');
    webSocket.send(echo);
    expect(JSON.parse((await once(webSocket, 'message'))[0]).args).toBe('secret');

    await once(open().resume(), 'close');
    socket.destroy();
    webSocket.terminate();
  });
});
