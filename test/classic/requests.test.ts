import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { entityLine } from '../support/wire-client.js';
import { credentials, line, registerEntities, repliesTo, TRANSPORTS } from './helpers.js';

describe.each(TRANSPORTS)('over %s', (transport) => {
  it('answers every request once and in order, at every stage, and lives on', async () => {
    const { connect } = await startServer({ channelCount: 2 });
    const client = await connect({ transport });
    const as = (name, password?) => JSON.stringify(credentials(name, password));
    const script = [
      [line('echo', 'héllo 😀 "q" \\ \u2028'), 'echo ok héllo 😀 "q" \\ \u2028'],
      [line('echo'), 'echo ok null'],
      [line('register_entity'), 'register_entity error not_authenticated'],
      [line('join_channel', '2'), 'join_channel error not_authenticated'],
      [line('update_entity_states', 'too early')],
      [line('dance'), 'dance error unknown_request'],
      [line('constructor'), 'constructor error unknown_request'],
      ['\r\n'],
      ['not json\n', 'invalid error bad_request'],
      ['[1]\n', 'invalid error bad_request'],
      ['{"request":7}\n', 'invalid error bad_request'],
      ['{"request":"echo","arg":{}}\n', 'echo error bad_request'],
      [line('authenticate'), 'authenticate error bad_request'],
      [line('authenticate', '{"user_name":1}'), 'authenticate error bad_request'],
      [line('authenticate', as('alice')), 'authenticate error user_name_not_exists'],
      [line('register_user', as('alice', 'short')), 'register_user error invalid_password'],
      [line('register_user', as('')), 'register_user error invalid_user_name'],
      [line('register_user', as('alice')), 'register_user ok 1'],
      [line('register_user', as('Alice')), 'register_user error duplicated_user_name'],
      [line('register_entity'), 'register_entity error not_authenticated'],
      [line('authenticate', as('alice', 'wrong')), 'authenticate error password_not_matched'],
      [line('authenticate', as('alice')), 'authenticate ok 1'],
      [line('register_entity'), expect.stringMatching(/^register_entity ok [\da-f-]{36}$/)],
      [line('echo', 'behind a slow reply'), 'echo ok behind a slow reply'],
      [line('update_entity_states', 'garbage')],
      [line('update_entity_states')],
      ['{"id":1,"request":"update_entity_states","arg":"cut sh\n'],
      ['{ "arg": 5, "request": "update_entity_states" }\n'],
      [line('authenticate', as('alice')), 'authenticate error alice already has been signed in.'],
      [line('hello', '{"version":1}'), 'hello error wrong_stage'],
      [line('dance'), 'dance error unknown_request'],
      [line('join_channel', '9'), 'join_channel error channel_not_found'],
      [line('join_channel', '2'), 'join_channel ok 2'],
      [line('join_channel', '2'), 'join_channel ok 2'],
      [line('echo', 'the end'), 'echo ok the end'],
    ];
    const expected = script.flatMap(([, ...reply]) => reply);
    const send = () => client.write(script.map(([text]) => text).join(''));

    expect(await repliesTo(client, expected.length, send)).toEqual(expected);
    await client.ticks(3);
    expect(client.lines).toHaveLength(expected.length);
    for (const { args, request, result, time_stamp } of [...client.lines, ...client.snapshots]) {
      expect(args === null || typeof args === 'string').toBe(true);
      expect(`${typeof request} ${result}`).toMatch(/^string (ok|error)$/);
      expect(time_stamp | 0).toBe(time_stamp);
      expect(time_stamp).toBeGreaterThan(0);
    }
  });

  it('takes lines that are split and joined anywhere, and far longer than a segment', async () => {
    const { join } = await startServer();
    const client = await join('alice', { transport });
    const writeInPieces = async (text: string, sizes: number[]) => {
      const bytes = Buffer.from(text);
      for (let at = 0, turn = 0; at < bytes.length; turn++) {
        const size = sizes[turn % sizes.length];
        client.write(bytes.subarray(at, at + size));
        at += size;
        await new Promise(setImmediate);
      }
    };
    const words = fc.array(fc.string({ unit: 'grapheme' }), { minLength: 1, maxLength: 5 });
    const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(words, sizes, async (words, sizes) => {
        const send = () => writeInPieces(words.map((word) => line('echo', word)).join(''), sizes);
        const expected = words.map((word) => `echo ok ${word}`);
        expect(await repliesTo(client, words.length, send)).toEqual(expected);
      }),
      { numRuns: 40 },
    );

    const ids = await registerEntities(client, 20);
    const update = line('update_entity_states', ids.map((id) => entityLine(id)).join('\n'));
    await writeInPieces(update, [1460]);
    expect(Object.keys(await client.sees((seen) => seen[ids[0]]))).toEqual(ids);
  });
});

it('takes WebSocket messages without line feeds, also after a broken one', async () => {
  const client = await (await startServer()).connect({ transport: 'websocket' });
  const replies = await repliesTo(client, 3, () => {
    client.write(line('echo', 'one').trim());
    client.write('{"request":"ec');
    client.write(line('echo', 'two').trim());
  });
  expect(replies).toEqual(['echo ok one', 'invalid error bad_request', 'echo ok two']);
});

it('holds the reply to register_entity for 15 ms, however short the tick', async () => {
  const client = await (await startServer({ timeStep: 1 })).join('alice');
  for (let i = 0; i < 5; i++) {
    const sentAt = performance.now();
    await client.request('register_entity');
    expect(performance.now() - sentAt).toBeGreaterThanOrEqual(15);
  }
});

it('writes whole lines only, and never a blank one', async () => {
  const client = await (await startServer()).connect();
  const reads = [];
  client.socket.on('data', (bytes) => reads.push(String(bytes)));
  await client.logIn('alice');
  await client.spawn();
  await client.ticks(5);
  expect(reads.length).toBeGreaterThan(2);
  for (const read of reads) expect(read).toMatch(/^(\{.+\}\n)+$/);
});
