import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RestartLimit, Supervisor } from '#src/actor/index';
import { family, settle } from './toys.js';

const trees = fc.record({
  strategy: fc.constantFrom('one_for_one', 'rest_for_one', 'one_for_all'),
  max: fc.nat(6),
  children: fc
    .array(fc.constantFrom('permanent', 'transient', 'temporary'), { minLength: 1, maxLength: 5 })
    .map((restarts) => restarts.map((restart, n) => ({ id: 'abcde'[n], restart }))),
});

const starts = (children) => children.map(({ id }) => `start ${id}`);
const stops = (children) => children.map(({ id }) => `stop ${id}`).reverse();

/** OTP's rules, without concurrency: what follows when `victim` ends. */
function predict(model, victim, end) {
  const { strategy, children } = model;
  const others = children.filter((child) => child !== victim);
  if (victim.restart === 'temporary' || (victim.restart === 'transient' && end === 'stop')) {
    model.children = others;
    return [];
  }
  if (model.max-- === 0) {
    model.children = [];
    return stops(others);
  }
  const from = strategy === 'one_for_all' ? 0 : children.indexOf(victim);
  const affected = strategy === 'one_for_one' ? [victim] : children.slice(from);
  const lost = affected.filter(({ restart }) => restart === 'temporary');
  model.children = children.filter((child) => !lost.includes(child));
  return [
    ...stops(affected.filter((child) => child !== victim)),
    ...starts(affected.filter((child) => !lost.includes(child))),
  ];
}

test("any sequence of exits is answered as OTP's rules predict", async () => {
  const exits = fc.array(fc.tuple(fc.nat(), fc.constantFrom('crash', 'stop')));
  await fc.assert(
    fc.asyncProperty(trees, exits, async (tree, exits) => {
      const { child, actor, crash, news } = family();
      const model = { ...tree };
      const specs = tree.children.map((spec) => child(spec.id, spec));
      const limit = new RestartLimit(tree.max, Infinity);
      const supervisor = new Supervisor('parent', specs, { strategy: tree.strategy, limit });
      expect(await news()).toEqual(starts(model.children));

      for (const [pick, end] of exits) {
        const victim = model.children[pick % model.children.length];
        if (!victim) break;
        if (end === 'crash') crash(victim.id);
        else actor(victim.id).exit();
        expect(await news()).toEqual([`${end} ${victim.id}`, ...predict(model, victim, end)]);
      }

      supervisor.stop();
      expect(await news()).toEqual(stops(model.children));
      expect((await supervisor.exited) instanceof Error).toBe(model.max < 0);
    }),
    { numRuns: 300 },
  );
});

test('however crashes, requests and slow starts interleave, no child runs twice or is left behind', async () => {
  const verbs = fc.constantFrom('crash', 'restart', 'remove', 'add', 'advance', 'advance');
  const steps = fc.array(fc.tuple(verbs, fc.constantFrom(...'abcde')), { size: 'medium' });
  await fc.assert(
    fc.asyncProperty(trees, steps, fc.scheduler(), async (tree, steps, scheduler) => {
      const { child, actor, news } = family();
      const pause = () => scheduler.schedule(Promise.resolve());
      const slow = ({ id, restart }) => child(id, { restart, start: pause, drain: pause });
      const options = { strategy: tree.strategy, limit: new RestartLimit(tree.max, Infinity) };
      const supervisor = new Supervisor('parent', tree.children.map(slow), options);

      for (const [verb, id] of steps) {
        if (verb === 'crash') actor(id)?.kill(new Error('boom'));
        else if (verb === 'advance') await scheduler.waitNext(Math.min(1, scheduler.count()));
        // A request may be refused, for a child that is missing or already there.
        else supervisor[verb](verb === 'add' ? slow({ id }) : id).catch(() => {});
        await settle();
      }
      supervisor.stop();
      await scheduler.waitFor(supervisor.exited);

      const running = new Set();
      for (const [event, id] of (await news()).map((entry) => entry.split(' '))) {
        expect(running.has(id)).toBe(event !== 'start');
        if (!running.delete(id)) running.add(id);
      }
      expect([...running]).toEqual([]);
    }),
    { numRuns: 300 },
  );
});

test('a restart is allowed when it is at most the third in 5 s', () => {
  const gaps = fc.array(fc.oneof(fc.nat(3000), fc.constantFrom(0, 2500, 5000)), { size: 'medium' });
  fc.assert(
    fc.property(gaps, (gaps) => {
      const limit = new RestartLimit();
      const times = [];
      for (const gap of gaps) {
        const now = (times.at(-1) ?? 0) + gap;
        expect(limit.allow(now)).toBe(now - (times.at(-3) ?? -Infinity) >= 5000);
        times.push(now);
      }
    }),
  );
});
