import { expect, test } from 'vitest';
import { startServer, writeGame } from '../support/server.js';
import { PASSWORD } from '../support/wire-client.js';
import { join, next, open } from './support.js';

const GAME = `
import { z } from 'zod';
export default { messages: { add: { input: z.number(), handle: (channel, player, n) => n + 2 } } };`;

/** As a caller without types would pass it. */
const untyped = (value: unknown) => value as never;

async function start() {
  const { server } = await startServer({ game: await writeGame(GAME) });
  return { ...server.ports, url: `ws://127.0.0.1:${server.ports.http}` };
}

test('connect says what is wrong with its address, its port or an option', async () => {
  const { url, tcp, http } = await start();
  await expect(open(undefined)).rejects.toThrow('or a transport, not undefined');
  await expect(open(new URL(url))).rejects.toThrow('a URL as a string');
  for (const wrong of [`ws://127.0.0.1:${tcp}`, `tcp://127.0.0.1:${http}`]) {
    await expect(open(wrong)).rejects.toThrow(/^connection_failed: .*HTTP_PORT/);
  }
  await expect(open(url, { timeout: 0 })).rejects.toThrow('timeout must be a number above 0');
  for (const option of ['timeout', 'reconnectFor', 'interpolationDelay']) {
    await expect(open(url, { [option]: Number.NaN })).rejects.toThrow(`${option} must be a number`);
  }
  expect((await open(url, { reconnectFor: Infinity })).state).toBe('connected');
});

test('a request that cannot work fails, and says why', async () => {
  const client = await open((await start()).url);
  await expect(client.spawn()).rejects.toThrow('not_authenticated: Log in first');
  await expect(client.logIn('ann', PASSWORD)).rejects.toThrow('Register it first');
  await expect(client.logIn('ann', undefined)).rejects.toThrow('The password must be a string');
  await client.register('ann', PASSWORD);
  await client.logIn('ann', PASSWORD);

  await expect(client.joinChannel(untyped(2))).rejects.toThrow(
    "bad_request: A channel's id must be a string, not 2",
  );
  await expect(client.call(undefined)).rejects.toThrow('name must be a string, not undefined');
  expect(() => client.send(untyped(1))).toThrow('name must be a string, not 1');
  for (const name of ['update_entity_states', 'hello']) {
    await expect(client.call(name)).rejects.toThrow('no message of a game');
  }
  await expect(client.call('dad')).rejects.toThrow(
    'unknown_request: The server has no message "dad"',
  );
  client.send('add', 'two');
  expect(String(await next(client, 'error'))).toMatch(/invalid_input: .*number.*in answer to add/);
  expect(await client.call('add', 1)).toBe(3);
});

test('bad fields of an entity are named, and change nothing', async () => {
  const client = await join((await start()).url, 'ann');
  const own = await client.spawn({ components: { Hp: { now: '9' } } });
  const before = own.current;
  for (const [fields, words] of [
    [{ position: { x: 1, y: 2 } }, 'position.z must be a finite number, not undefined'],
    [{ position: { x: '1', y: 2, z: 3 } }, 'position.x must be a finite number, not a string'],
    [{ rotation: { x: 0, y: 90, z: 0 } }, 'rotation.w must be a finite number'],
    [{ position: { x: 1e39, y: 0, z: 0 } }, 'must fit a 32-bit float'],
    [{ kind: 5 }, 'kind must be a string, not 5'],
    [{ components: { Label: 'ann' } }, 'Label must be an object, not a string'],
    [{ components: { Hp: { now: 9 } } }, 'Hp.now must be a string, not 9'],
    [{ components: { NetworkTransform: { Position: '' } } }, 'Set position'],
    [{ kind: 'k'.repeat(20_000) }, 'the limit is 16384'],
    ['hero', 'fields must be an object'],
  ] as const) {
    await expect(client.spawn(untyped(fields))).rejects.toThrow(words);
    expect(() => own.update(untyped(fields))).toThrow(words);
  }
  own.update({ components: { Hp: undefined } });
  expect(own.current).toEqual(before);
});
