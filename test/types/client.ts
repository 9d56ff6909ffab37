import { MemoryTransport } from 'tickwarden';
import { connect } from 'tickwarden/client';
import { testChannel } from 'tickwarden/testing';
import { expectTypeOf } from 'vitest';
import game from './game.js';
import plainGame from './plain-game.js';

const client = await connect<typeof game>('ws://127.0.0.1:4001');
expectTypeOf(await client.call('length', 'abc')).toEqualTypeOf<{ input: number }>();
expectTypeOf(await client.call('anything')).toBeNull();
expectTypeOf(await client.call('trusting', true)).toEqualTypeOf<string | null>();
client.subscribe('scored', (data) => expectTypeOf(data).toEqualTypeOf<{ points: number }>());
client.on('entityChanged', (entity, before) => entity.id === before.id);
// @ts-expect-error: no such message
client.call('lenght', 'abc');
// @ts-expect-error: the validator takes a string, whatever it hands on
client.call('length', 3);
// @ts-expect-error: the input is missing
client.send('length');
// @ts-expect-error: the handler says that it takes a boolean
client.send('trusting', 'yes');
// @ts-expect-error: no such event
client.subscribe('scorde', () => {});

const plain = await connect<typeof plainGame>(new MemoryTransport());
expectTypeOf(await plain.call('add', 1)).toBeNumber();
expectTypeOf(await plain.call('collect')).toBeNumber();
plain.subscribe('collected', (data) => expectTypeOf(data).toBeUnknown());

const untyped = await connect('ws://127.0.0.1:4001');
expectTypeOf(await untyped.call('whatever', { at: 'all' })).toBeUnknown();
untyped.subscribe('whatever', (data) => expectTypeOf(data).toBeUnknown());

const channel = testChannel(game);
const ann = channel.join('ann', { gold: 5 });
expectTypeOf(channel.state.scores).toEqualTypeOf<number[]>();
expectTypeOf(ann.data).toEqualTypeOf<{ gold: number }>();
expectTypeOf(ann.call('length', 'abc')).toEqualTypeOf<{ input: number }>();
expectTypeOf(ann.events[0].data.points).toBeNumber();
expectTypeOf(testChannel(plainGame).join('bob').data.coins).toBeAny();
// @ts-expect-error: the wrong input
ann.send('length', 3);
