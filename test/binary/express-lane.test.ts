import { expect, onTestFinished, test, vi } from 'vitest';
import { CONNECTION_LIMITS } from '#src/gateway/limits';
import { Switchboard } from '#src/gateway/switchboard';
import { FRAME, textFrame } from '#src/protocol/frames';
import { updateFrame } from '#src/protocol/update';
import { startServer, writeGame } from '../support/server.js';
import { connectBinary } from './client.js';
import { at, BLANK } from './table.js';

const GAME = `export default {
  messages: { where: { handle: (channel) => [channel.id, [...channel.entities][0].position.x] } },
};`;

/** On a WebSocket each message is one read, so every update is one that the lane could take. */
async function startPlaying() {
  const subscribe = vi.spyOn(Switchboard.prototype, 'subscribe');
  onTestFinished(() => vi.restoreAllMocks());
  const { server } = await startServer({ game: await writeGame(GAME), channelCount: 2 });
  const client = await connectBinary(server.ports, 'websocket');
  await client.logIn('ann');
  const { args: id } = await client.request('register_entity');
  const update = (x: number) => updateFrame([{ ...BLANK, id, position: at(x) }], 'binary');
  const isAt = (x: number) => client.sees(([entity]) => entity?.position.x === x);
  const [[, { listener }]] = subscribe.mock.calls;
  return { ...client, listener, update, isAt };
}

const requestFrame = (request: string, arg: string) =>
  textFrame(JSON.stringify({ request, arg }), 'binary');

test('an update in the lane overtakes no request, no move and no half of a frame', async () => {
  const { write, update, request, next, isAt, reader } = await startPlaying();
  write(update(1));
  const before = request('where');
  write(update(2));
  expect((await before).args).toBe('["1",1]');

  write(requestFrame('join_channel', '2'));
  const after = request('where');
  write(update(3));
  expect((await after).args).toBe('["2",2]');
  write(update(4));
  await isAt(4);
  expect(reader.fulls).toBe(2);

  const lookalike = update(5);
  write(Uint8Array.of(1 + lookalike.length, 0, 0, 0, FRAME.update));
  write(lookalike);
  expect((await next('update_entity_states')).result).toBe('error');
  expect((await request('where')).args).toBe('["2",4]');
});

test('updates and snapshots skip the listener, which still knows that its client is alive', async () => {
  const { write, update, next, isAt, listener, reader } = await startPlaying();
  write(update(0));
  await isAt(0);
  const cast = vi.spyOn(listener, 'cast');
  for (let second = 1; second <= 35; second++) {
    write(update(second));
    await isAt(second);
    listener.cast({ type: 'second_passed' });
  }
  expect(new Set(cast.mock.calls.map(([{ type }]) => type))).toEqual(new Set(['second_passed']));
  expect(reader.fulls).toBe(1);

  for (let second = 1; second <= 31; second++) listener.cast({ type: 'second_passed' });
  expect(JSON.parse((await next('close')).args).reason).toBe('timeout');
});

test('the lane is no way around the limit on bytes', async () => {
  const { socket, listener, next } = await startPlaying();
  // The allowance must not grow back, however slowly this machine sends.
  vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  const frame = Buffer.alloc(4096, FRAME.update);
  frame.writeUInt32LE(frame.length - 4);
  const closed = next('close');
  for (let sent = 0; listener.alive && sent < 3 * CONNECTION_LIMITS.byteBurst; ) {
    for (let i = 0; i < 64; i++, sent += frame.length) socket.send(frame);
    await new Promise((resolve) => socket.send(frame, () => setImmediate(resolve)));
  }
  expect(JSON.parse((await closed).args).reason).toBe('flooding');
});
