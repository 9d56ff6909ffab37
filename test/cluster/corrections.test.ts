import { describe, expect, it } from 'vitest';
import { writeGame } from '../support/server.js';
import { createCluster, NO_CLUSTER } from './support.js';

const GAME = `export default {
  messages: {
    teleport: { handle: (channel, player, id) => void channel.update(id, { position: { x: 50, y: 0, z: 0 } }) },
  },
};`;

describe.skipIf(NO_CLUSTER)('a cluster', () => {
  it('keeps a teleport through a handover, for a client that has not heard of it', async () => {
    const cluster = await createCluster({ GAME: await writeGame(GAME) });
    const first = await cluster.start('first');
    const [relay] = await Promise.all([
      cluster.start('relay', { CHANNEL_COUNT: 0 }),
      cluster.start('second'),
    ]);
    const ann = await relay.join('ann', { hello: true });
    const id = await ann.spawn(1);
    await ann.request('teleport', JSON.stringify(id));

    await first.stop();
    await ann.next('channel_status');
    await ann.ticks(3);
    const again = await relay.connect({ hello: true });
    await again.request('resume', { token: ann.session.token });
    expect(JSON.parse((await again.next('correct_entity')).args).entity_id).toBe(id);
    expect((await again.sees())[id].x).toBe(50);
  });
});
