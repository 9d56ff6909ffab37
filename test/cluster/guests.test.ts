import { describe, expect, it } from 'vitest';
import { int32, message, uniClient } from '../guests/clients.js';
import { writeGame } from '../support/server.js';
import { createCluster, NO_CLUSTER } from './support.js';

const GAME = `import { PacketWriter } from 'tickwarden/game';
export default {
  state: () => ({ count: 0 }),
  onGuestJoin(channel, guest) { guest.sendPacket(new Uint8Array(), 2); },
  onPacket(channel, guest, bytes) {
    guest.sendPacket(new Uint8Array([...bytes, ...new PacketWriter().int(channel.state.count++).bytes()]), 1);
  },
};`;
const WELCOME = message(2);

describe.skipIf(NO_CLUSTER)('a cluster', () => {
  it('keeps a guest through a handover and a death, and a logout in between holds', async () => {
    const cluster = await createCluster({ GAME: await writeGame(GAME) });
    const first = await cluster.start('first');
    const [relay, second] = await Promise.all([
      cluster.start('relay', { CHANNEL_COUNT: 0, UNINETWORKING_PORT: 0 }),
      cluster.start('second'),
    ]);
    const guest = await uniClient(relay.ports.uninetworking);
    const leaver = await relay.join('leaver', { hello: true });
    expect(await guest.next()).toBe(WELCOME);

    const stopped = first.stop();
    for (let sent = 0, welcomed = false; !welcomed; sent++) {
      await guest.send(message(1, int32(sent)));
      let reply = await guest.next();
      welcomed = reply === WELCOME;
      if (welcomed) reply = await guest.next();
      expect(reply).toBe(message(1, int32(sent) + int32(sent)));
    }
    await stopped;
    await expect
      .poll(async () => (await relay.admin('GET', '/api/players'))[0])
      .toMatchObject({
        connected: true,
      });

    await cluster.start('third');
    await second.stop('SIGKILL');
    expect((await leaver.request('logout')).result).toBe('ok');
    expect(await guest.next()).toBe(WELCOME);
    await guest.send(message(1, int32(-1)));
    expect(await guest.next()).toContain(int32(-1));

    await expect.poll(relay.channels).toMatchObject([{ node: 'third', guests: 1, players: 0 }]);
    const again = await relay.connect({ hello: true });
    const reply = await again.request('resume', { token: leaver.session.token });
    expect(reply.args).toBe('session_not_found');
  });
});
