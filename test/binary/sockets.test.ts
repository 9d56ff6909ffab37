import { describe, expect, test } from 'vitest';
import { parseEntity } from '#src/protocol/entity-json';
import { FRAME } from '#src/protocol/frames';
import { updateFrame } from '#src/protocol/update';
import { startServer, writeGame } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { connectBinary } from './client.js';
import { byId } from './reader.js';
import { assertClose, at, BLANK } from './table.js';

const NOISY_GAME = `export default {
  state: () => ({ noisy: false }),
  messages: { noise: { handle(channel, player, on) { channel.state.noisy = on; return on; } } },
  onCreate(channel) { for (let i = 0; i < 40; i++) channel.spawn({ position: { x: 0, y: 0, z: 0 } }); },
  onTick(channel) {
    if (!channel.state.noisy) return;
    for (const { id, position } of channel.entities) {
      const components = { Noise: { text: String(channel.tick).padEnd(15000) } };
      channel.update(id, { position: { ...position, x: position.x + 1 }, components });
    }
  },
};`;

const entitiesOf = ({ args }) => byId(args.split('\n').map(parseEntity));

describe.each(['tcp', 'websocket'])('on %s', (transport) => {
  test('binary and classic players share a world, and a joiner or a resumer gets all of it', async () => {
    const { server, join } = await startServer({ viewRadius: 50 });
    const classic = await join('classic', { transport });
    const { args: theirs } = await classic.request('register_entity');
    const badge = { name: '__proto__', properties: [{ name: '名前', value: '"é"\n' }] };
    classic.update(entityLine(theirs, 1.234, 0, -5.678, badge));
    await classic.sees((seen) => seen[theirs]);

    const binary = await connectBinary(server.ports, transport);
    const { token } = await binary.logIn('binary');
    expect(await binary.sees()).toHaveLength(1);
    const { args: id } = await binary.request('register_entity');
    const moveTo = async (client, x: number) => {
      const components = { Health: { hp: `${x} ❤` } };
      const entity = { ...BLANK, id, kind: 'orc', position: at(x), components };
      client.write(updateFrame([entity], 'binary'));
      const [seen] = await Promise.all([
        client.sees((entities) => entities.some(({ position }) => position.x === x)),
        classic.sees((positions) => positions[id]?.x === x),
      ]);
      const exact = entitiesOf(classic.snapshots.at(-1));
      expect(exact).toContainEqual(entity);
      expect(seen).toHaveLength(2);
      for (const [i, each] of seen.entries()) assertClose(each, exact[i]);
    };
    await moveTo(binary, 2);
    await moveTo(binary, 2.5);
    expect(binary.reader.fulls).toBe(1);

    binary.write(Uint8Array.of(2, 0, 0, 0, FRAME.update, 7));
    expect(await binary.next('update_entity_states')).toMatchObject({ args: 'bad_request' });

    binary.drop();
    const resumer = await connectBinary(server.ports, transport);
    await resumer.request('resume', { token });
    expect(await resumer.sees()).toEqual(binary.reader.entities);
    await moveTo(resumer, 3);
  });

  test('a reader that fell behind gets a full state', async () => {
    const { server } = await startServer({ game: await writeGame(NOISY_GAME) });
    const slow = await connectBinary(server.ports, transport);
    const quick = await connectBinary(server.ports, transport);
    await slow.logIn('slow');
    await quick.logIn('quick');
    slow.socket.pause();
    await quick.request('noise', true);
    // 12 MB, which is more than the buffers of a socket hold.
    await quick.sees(([{ position }]) => position.x >= 20);
    await quick.request('noise', false);
    const world = await quick.sees();

    slow.socket.resume();
    await slow.sees(() => slow.reader.timeStamp >= quick.reader.timeStamp);
    expect(slow.reader.fulls).toBeGreaterThan(1);
    expect(slow.reader.entities).toEqual(world);
  });
});
