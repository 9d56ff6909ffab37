import { threadId } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Address, Deferred, Failure, Supervisor, Thread } from '#src/actor/index';
import { toy } from './toys.js';

const module = new URL('./toy-thread.mjs', import.meta.url);

function spawn(options = {}) {
  const hanging = new Deferred();
  const drained = new Deferred();
  const parent = toy({
    ask: ({ reply }) => reply('from the parent'),
    hanging: () => hanging.resolve(),
    drained: ({ notes }) => drained.resolve(notes),
  });
  const thread = new Thread('toy', { module, parent, ...options });
  onTestFinished(async () => {
    thread.kill(new Error('The test is over'));
    await thread.exited;
  });
  return { thread, hanging: hanging.promise, drained: drained.promise };
}

test('an actor on another thread gets its data, then its messages in order', async () => {
  const { thread } = spawn({ data: { level: 7 } });
  const notes = Array.from({ length: 500 }, (_, n) => n);
  for (const value of notes) thread.cast({ type: 'note', value });
  const report = await thread.call({ type: 'report' });
  expect(report).toEqual({ notes, data: { level: 7 }, threadId: thread.id });
  expect(report.threadId).not.toBe(threadId);
});

test('a thread can call its parent while it is being called', async () => {
  expect(await spawn().thread.call({ type: 'relay' })).toBe('from the parent');
});

test('a refusal, a time-out or a value that cannot cross fails only that call', async () => {
  const { thread } = spawn();
  const refusal = await thread.call({ type: 'refuse' }).catch((error) => error);
  expect(refusal).toBeInstanceOf(Failure);
  expect(refusal).toMatchObject({ code: 'sold_out', message: 'None left' });
  await expect(thread.call({ type: 'ignore' }, 1)).rejects.toMatchObject({ code: 'timeout' });
  await expect(thread.call({ type: 'uncloneable' })).rejects.toThrow('could not be cloned');
  await expect(thread.call({ type: 'note', value() {} })).rejects.toThrow('could not be cloned');
  expect(await thread.call({ type: 'report' })).toMatchObject({ notes: [] });
});

test('a stopped thread handles what was sent before, drains, and exits cleanly', async () => {
  const { thread, drained } = spawn();
  thread.cast({ type: 'note', value: 'last' });
  thread.stop();
  expect(await thread.exited).toBeUndefined();
  expect(await drained).toEqual(['last']);
});

test('a reply given just before the exit still arrives', async () => {
  const { thread } = spawn();
  expect(await thread.call({ type: 'farewell' })).toBe('bye');
  expect(await thread.exited).toBeUndefined();
});

test.each([
  ['throw', 'thrown'],
  ['throwLater', 'thrown'],
  ['rejectUnhandled', 'unhandled'],
  ['exit', 'toy exited with code 0'],
  ['overflow', 'Maximum call stack size exceeded'],
])('"%s" ends only that thread, fails its calls and gives the reason', async (type, message) => {
  const { thread } = spawn();
  await expect(thread.call({ type }, 60_000)).rejects.toMatchObject({ code: 'actor_down' });
  expect(await thread.exited).toMatchObject({ message });
  await expect(thread.call({ type: 'report' })).rejects.toMatchObject({ code: 'actor_down' });
});

test.each([
  ['its start throws', { data: 'fail' }, 'cannot start'],
  ['its module is missing', { module: new URL('./missing.mjs', module) }, 'Cannot find module'],
])('a thread fails to start when %s', async (_, options, message) => {
  await expect(spawn(options).thread.started).rejects.toThrow(message);
});

test('a kill ends an endless loop', async () => {
  const { thread, hanging } = spawn();
  const call = thread.call({ type: 'hang' }, 60_000);
  await hanging;
  const reason = new Error('hung');
  thread.kill(reason);
  await expect(call).rejects.toMatchObject({ code: 'actor_down' });
  expect(await thread.exited).toBe(reason);
});

test('with neverTerminate, a kill lets the running handler finish', async () => {
  const { thread, hanging } = spawn({ neverTerminate: true });
  const gate = new Int32Array(new SharedArrayBuffer(8));
  thread.cast({ type: 'block', gate });
  await hanging;
  const reason = new Error('enough');
  thread.kill(reason);
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  expect(await thread.exited).toBe(reason);
  expect(Atomics.load(gate, 1)).toBe(1);
});

test('a supervisor replaces a dead thread, and kills a hung one when it stops', async () => {
  const address = new Address('toy');
  const replaced = new Deferred();
  const crashes = [];
  const start = () => {
    const spawned = spawn();
    if (crashes.length > 0) replaced.resolve(spawned);
    return address.bind(spawned.thread);
  };
  const onCrash = (_, { code }) => crashes.push(code);
  const supervisor = new Supervisor('parent', [{ id: 'toy', start, shutdown: 1 }], { onCrash });
  await supervisor.started;

  address.cast({ type: 'note', value: 'forgotten' });
  address.cast({ type: 'exit' });
  const { hanging } = await replaced.promise;
  expect(await address.call({ type: 'report' })).toMatchObject({ notes: [] });

  address.cast({ type: 'hang' });
  await hanging;
  supervisor.stop();
  await supervisor.exited;
  expect(crashes).toEqual(['exit', 'timeout']);
});
