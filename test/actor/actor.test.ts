import { afterEach, describe, expect, test, vi } from 'vitest';
import { Actor, Address, Deferred, Failure } from '#src/actor/index';
import { never, settle, toy } from './toys.js';

const fakeTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
afterEach(() => vi.useRealTimers());

describe('messages', () => {
  test('casts and calls that arrive before the start is done are handled after it, in order', async () => {
    const ready = new Deferred();
    const seen = [];
    const actor = toy(
      { note: ({ n }) => void seen.push(n), read: ({ reply }) => reply([...seen]) },
      { start: () => ready.promise },
    );
    actor.cast({ type: 'note', n: 1 });
    const read = actor.call({ type: 'read' });
    actor.cast({ type: 'note', n: 2 });
    await settle();
    expect(seen).toEqual([]);
    ready.resolve();
    expect(await read).toEqual([1]);
    expect(seen).toEqual([1, 2]);
  });

  test('a reply with a promise does not hold up the next message', async () => {
    const slow = new Deferred();
    const actor = toy({ slow: ({ reply }) => reply(slow.promise), fast: ({ reply }) => reply(2) });
    const first = actor.call({ type: 'slow' });
    expect(await actor.call({ type: 'fast' })).toBe(2);
    slow.resolve(1);
    expect(await first).toBe(1);
  });

  test('a rejected reply fails the call and leaves the actor alive', async () => {
    const actor = toy({ buy: ({ reply }) => reply(Promise.reject(new Failure('sold_out'))) });
    await expect(actor.call({ type: 'buy' })).rejects.toMatchObject({ code: 'sold_out' });
    expect(actor.alive).toBe(true);
  });

  test('a call times out after 5 s, and its late answer does not reach the next call', async () => {
    fakeTimers();
    const replies = [];
    const actor = toy({ ask: ({ reply }) => void replies.push(reply) });
    const failed = vi.fn();
    actor.call({ type: 'ask' }).catch(failed);
    await vi.advanceTimersByTimeAsync(4999);
    expect(failed).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(failed).toHaveBeenCalledWith(expect.objectContaining({ code: 'timeout' }));

    const next = actor.call({ type: 'ask' });
    replies[0]('late');
    replies[1]('fresh');
    expect(await next).toBe('fresh');
    expect(vi.getTimerCount()).toBe(0);
  });

  test('calls fail at once when the callee dies, whether running, waiting or sent later', async () => {
    fakeTimers();
    const actor = toy({ ask: never });
    const calls = [actor.call({ type: 'ask' }), actor.call({ type: 'ask' })];
    actor.kill(new Error('boom'));
    calls.push(actor.call({ type: 'ask' }));
    const codes = await Promise.all(calls.map((call) => call.catch(({ code }) => code)));
    expect(codes).toEqual(['actor_down', 'actor_down', 'actor_down']);
    expect(vi.getTimerCount()).toBe(0);
  });

  test('a full mailbox refuses a call, and a cast crashes the actor', async () => {
    const actor = toy({ work: never }, {}, 2);
    for (let n = 0; n < 3; n++) actor.cast({ type: 'work' });
    await expect(actor.call({ type: 'work' })).rejects.toMatchObject({ code: 'mailbox_full' });
    expect(actor.alive).toBe(true);
    actor.cast({ type: 'work' });
    expect(await actor.exited).toMatchObject({ code: 'mailbox_full' });
  });

  test('an address reaches whichever actor was bound last', async () => {
    const address = new Address('clerk');
    await expect(address.call({ type: 'who' })).rejects.toMatchObject({ code: 'actor_down' });
    for (const name of ['first', 'second']) {
      address.bind(toy({ who: ({ reply }) => reply(name) }));
      expect(await address.call({ type: 'who' })).toBe(name);
    }
  });
});

describe('ending', () => {
  const boom = new Error('boom');
  const fail = () => {
    throw boom;
  };

  test.each([
    ['a throw in a handler', fail],
    ['a rejection in a handler', async () => fail()],
    ['a throw in a timer', (actor) => void actor.after(0, fail)],
    ['a rejection in repeated work', (actor) => actor.every(0, async () => fail())],
    ['a rejection of watched work', (actor) => actor.watch(Promise.reject(boom))],
  ])('%s crashes the actor, which is disposed of once', async (_, fault) => {
    const dispose = vi.fn();
    const actor = toy({ go: () => fault(actor) }, { dispose });
    actor.cast({ type: 'go' });
    expect(await actor.exited).toBe(boom);
    actor.kill(new Error('again'));
    expect(dispose.mock.calls).toEqual([[boom]]);
  });

  test.each([[undefined], ['text'], [Object.create(null)]])(
    'throwing %o crashes the actor and spares the sender',
    async (thrown) => {
      const actor = toy({
        go() {
          throw thrown;
        },
      });
      actor.cast({ type: 'go' });
      expect(await actor.exited).toBeInstanceOf(Error);
    },
  );

  test('a failed start is reported both as the start and as the exit', async () => {
    const actor = toy({}, { start: fail });
    await expect(actor.started).rejects.toBe(boom);
    expect(await actor.exited).toBe(boom);
  });

  test('an actor that exits while it is being created is disposed of and never started', async () => {
    const hooks = { start: vi.fn(), receive: vi.fn(), dispose: vi.fn() };
    const actor = new Actor('brief', (self) => {
      self.exit();
      return hooks;
    });
    await actor.exited;
    expect(hooks.start).not.toHaveBeenCalled();
    expect(hooks.dispose).toHaveBeenCalledOnce();
  });

  test('a stop waits for the messages that were sent before it', async () => {
    const slow = new Deferred();
    const actor = toy({ slow: () => slow.promise, ping: ({ reply }) => reply('pong') });
    actor.cast({ type: 'slow' });
    const answer = actor.call({ type: 'ping' });
    actor.stop();
    await settle();
    slow.resolve();
    expect(await answer).toBe('pong');
    expect(await actor.exited).toBeUndefined();
  });

  test('a stopping actor answers calls until it has drained', async () => {
    const drained = new Deferred();
    const actor = toy({ ping: ({ reply }) => reply('pong') }, { drain: () => drained.promise });
    actor.stop();
    await settle();
    expect(await actor.call({ type: 'ping' })).toBe('pong');
    drained.resolve();
    expect(await actor.exited).toBeUndefined();
  });

  test.each(['drain', 'dispose'])('a throw in %s turns a stop into a crash', async (hook) => {
    const actor = toy({}, { [hook]: fail });
    actor.stop();
    expect(await actor.exited).toBe(boom);
  });

  test('timers end with their actor', async () => {
    fakeTimers();
    const actor = toy({});
    const work = vi.fn();
    actor.every(10, work);
    actor.after(100, work);
    await vi.advanceTimersByTimeAsync(35);
    actor.exit();
    actor.after(1, work);
    expect(work).toHaveBeenCalledTimes(3);
    expect(vi.getTimerCount()).toBe(0);
  });
});
