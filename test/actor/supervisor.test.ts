import { afterEach, describe, expect, test, vi } from 'vitest';
import { Deferred, RestartLimit, Supervisor } from '#src/actor/index';
import { family, never, settle } from './toys.js';

afterEach(() => vi.useRealTimers());

/** A running supervisor of children given as { id: options }. */
async function supervise(children, options = {}) {
  const kin = family();
  const specs = Object.entries(children).map(([id, spec]) => kin.child(id, spec));
  const supervisor = new Supervisor('parent', specs, options);
  await supervisor.started;
  await kin.news();
  return { ...kin, supervisor };
}

/** A start hook that fails on the given attempts, counted from 1. */
function failingOn(...attempts: number[]) {
  let attempt = 0;
  return () => {
    if (attempts.includes(++attempt)) throw new Error('cannot start');
  };
}

describe('starting and stopping', () => {
  test('a child starts only when the one before it is ready', async () => {
    const { child, news } = family();
    const ready = new Deferred();
    new Supervisor('parent', [child('a', { start: () => ready.promise }), child('b')]);
    expect(await news()).toEqual(['start a']);
    ready.resolve();
    expect(await news()).toEqual(['start b']);
  });

  test('children stop in reverse, each only when the one after it has gone', async () => {
    const drained = new Deferred();
    const b = { drain: () => drained.promise };
    const { supervisor, news } = await supervise({ a: {}, b, c: {} });
    supervisor.stop();
    expect(await news()).toEqual(['stop c']);
    drained.resolve();
    expect(await news()).toEqual(['stop b', 'stop a']);
    expect(await supervisor.exited).toBeUndefined();
  });

  test('concurrent children do not wait for each other', async () => {
    const { child, news } = family();
    new Supervisor('parent', [child('a', { start: never }), child('b')], { concurrent: true });
    expect(await news()).toEqual(['start a', 'start b']);
  });

  test('when a child cannot start, the earlier ones stop and the later ones never start', async () => {
    const { child, news } = family();
    const specs = [child('a'), child('b', { start: failingOn(1) }), child('c')];
    await expect(new Supervisor('parent', specs).started).rejects.toThrow('cannot start');
    expect(await news()).toEqual(['start a', 'start b', 'crash b', 'stop a']);
  });

  test('a child that does not stop is killed after 5 s', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const onCrash = vi.fn();
    const { supervisor, news } = await supervise({ a: {}, b: { drain: never } }, { onCrash });
    supervisor.stop();
    await vi.advanceTimersByTimeAsync(4999);
    expect(await news()).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    expect(await news()).toEqual(['crash b', 'stop a']);
    expect(onCrash.mock.calls).toMatchObject([['b', { code: 'timeout' }]]);
  });

  test('a child whose start never ends cannot hold up a stop', async () => {
    const { child, news } = family();
    const specs = [child('a'), child('b', { start: never, shutdown: 1 }), child('c')];
    const supervisor = new Supervisor('parent', specs);
    await settle();
    supervisor.stop();
    await supervisor.exited;
    expect(await news()).toEqual(['start a', 'start b', 'crash b', 'stop a']);
  });

  test('killing a supervisor kills its children and restarts none', async () => {
    const { supervisor, news } = await supervise({ a: { drain: never }, b: {} });
    const reason = new Error('enough');
    supervisor.kill(reason);
    expect(await supervisor.exited).toBe(reason);
    expect((await news()).sort()).toEqual(['crash a', 'crash b']);
  });
});

describe('restarting', () => {
  test.each([
    ['permanent', 'crash', true],
    ['permanent', 'stop', true],
    ['transient', 'crash', true],
    ['transient', 'stop', false],
    ['temporary', 'crash', false],
    ['temporary', 'stop', false],
  ])('a %s child comes back after a %s: %s', async (restart, end, comesBack) => {
    const { supervisor, actor, crash, news } = await supervise({ a: { restart } });
    if (end === 'crash') crash('a');
    else actor('a').exit();
    expect(await news()).toEqual([`${end} a`, ...(comesBack ? ['start a'] : [])]);
    expect(supervisor.child('a') !== undefined).toBe(comesBack);
  });

  test.each([
    ['one_for_one', ['crash b', 'start b']],
    ['rest_for_one', ['crash b', 'stop c', 'start b', 'start c']],
    ['one_for_all', ['crash b', 'stop c', 'stop a', 'start a', 'start b', 'start c']],
  ])('%s answers a crash of the middle child with %j', async (strategy, expected) => {
    const { crash, news } = await supervise({ a: {}, b: {}, c: {} }, { strategy });
    crash('b');
    expect(await news()).toEqual(expected);
  });

  test('the fourth crash in 5 s escalates, and the parent restarts the whole branch', async () => {
    const { child, crash, news } = family();
    const onCrash = vi.fn();
    const start = () => new Supervisor('branch', [child('a'), child('b')]);
    await new Supervisor('root', [{ id: 'branch', start }, child('other')], { onCrash }).started;
    await news();
    for (let n = 0; n < 3; n++) {
      crash('a');
      expect(await news()).toEqual(['crash a', 'start a']);
    }
    crash('a');
    expect(await news()).toEqual(['crash a', 'stop b', 'start a', 'start b']);
    expect(onCrash.mock.calls).toMatchObject([
      ['branch', { message: 'a keeps crashing: a broke' }],
    ]);
  });

  test('a restart that fails is tried again, and counts against the limit', async () => {
    const recovers = await supervise({ a: { start: failingOn(2, 3) } });
    recovers.crash('a');
    await settle();
    expect(await recovers.supervisor.child('a').call({ type: 'who' })).toBe('a');

    const givesUp = await supervise({ a: { start: failingOn(2, 3, 4) } });
    givesUp.crash('a');
    expect((await givesUp.supervisor.exited).message).toBe('a keeps crashing: cannot start');
  });

  test("an operator's restart does not count against the limit", async () => {
    const { supervisor, news } = await supervise({ a: {} }, { limit: new RestartLimit(0) });
    await supervisor.restart('a');
    expect(await news()).toEqual(['stop a', 'start a']);
    expect(supervisor.describe().children).toMatchObject([{ name: 'a', restarts: 1 }]);
    await expect(supervisor.restart('b')).rejects.toMatchObject({ code: 'no_such_child' });
  });
});

describe('adding and removing', () => {
  test('an added child is supervised until it is removed', async () => {
    const { supervisor, child, crash, news } = await supervise({});
    await supervisor.add(child('a'));
    await expect(supervisor.add(child('a'))).rejects.toThrow('already has a child a');
    crash('a');
    expect(await news()).toEqual(['start a', 'crash a', 'start a']);
    await supervisor.remove('a');
    expect(await news()).toEqual(['stop a']);
  });

  test('an added child that cannot start is forgotten', async () => {
    const { supervisor, child } = await supervise({});
    const spec = child('a', { start: failingOn(1) });
    await expect(supervisor.add(spec)).rejects.toThrow('cannot start');
    await supervisor.add(spec);
    expect(supervisor.child('a').alive).toBe(true);
  });

  test('a stopping supervisor takes no new child', async () => {
    const { supervisor, child } = await supervise({});
    supervisor.stop();
    await expect(supervisor.add(child('a'))).rejects.toMatchObject({ code: 'actor_down' });
  });
});
