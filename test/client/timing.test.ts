import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { backoff } from '#src/client/link';
import { open, record } from './support.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const SESSION = { token: 't', name: 'ann', channel: '1', status: 'running', last_event: 0 };
const GREETING = { time_step: 100, heartbeat_timeout: 30_000, resume_grace: 30_000 };

/** A client of a scripted JSON server, on a clock that the test moves. */
async function scripted() {
  const requests = [];
  const answers = {
    hello: () => ({ args: JSON.stringify(GREETING) }),
    ping: () => ({}),
    authenticate: () => ({ args: '1', session: SESSION }),
    resume: () => ({ args: '1', session: SESSION }),
    register_entity: () => ({ args: crypto.randomUUID() }),
  };
  const server = {
    answers,
    receiver: undefined,
    sent: (name: string) => requests.filter(({ request }) => request === name),
    push(envelope) {
      const line = JSON.stringify({ args: null, result: 'ok', time_stamp: 1, ...envelope });
      server.receiver.data(Buffer.from(`${line}\n`));
    },
    connect(receiver) {
      server.receiver = receiver;
      queueMicrotask(() => receiver.opened());
      const send = (frame) => {
        const { request, ref, arg } = JSON.parse(Buffer.from(frame).toString());
        requests.push({ request, arg });
        const answer = answers[request]?.();
        if (answer) queueMicrotask(() => server.push({ request, ref, ...answer }));
      };
      return { send, close() {} };
    },
  };
  const client = await open(server, { encoding: 'json' });
  await client.logIn('ann', 'password');
  return { client, server };
}

test('updates leave once a tick at most, and the last one always leaves', async () => {
  const { client, server } = await scripted();
  const own = await client.spawn();
  for (let x = 1; x <= 200; x++) {
    own.update({ position: { x, y: 0, z: 0 } });
    await vi.advanceTimersByTimeAsync(5);
  }
  await vi.advanceTimersByTimeAsync(5000);
  const updates = server.sent('update_entity_states');
  expect(updates).toHaveLength(11);
  expect(updates.at(-1).arg).toContain('200.0');
});

test('with no timer running, incoming data keeps the pings going', async () => {
  const { client, server } = await scripted();
  for (let second = 1; second <= 60; second++) {
    vi.setSystemTime(Date.now() + 1000);
    server.push({ request: 'replicate_entity_states', args: '', time_stamp: second });
    await vi.advanceTimersByTimeAsync(0);
  }
  expect(server.sent('ping')).toHaveLength(30);
  expect(client.state).toBe('connected');
});

test('after a sleep, the first timer finds the socket dead and fails the waiting calls', async () => {
  const { client } = await scripted();
  const failure = client.call('unanswered').catch((error) => error);
  vi.setSystemTime(Date.now() + 60_000);
  await vi.advanceTimersByTimeAsync(500);
  expect(await failure).toMatchObject({ code: 'connection_lost', detail: 'timeout' });
});

test('a resume is tried again while the server is busy, and an event comes only once', async () => {
  const { client, server } = await scripted();
  const heard = [];
  client.subscribe('n', (n) => heard.push(n));
  const event = (seq) => server.push({ request: 'event', seq, args: `{"name":"n","data":${seq}}` });
  event(1);
  const states = record(client, 'state');
  server.answers.resume = () =>
    server.sent('resume').length < 4
      ? { result: 'error', args: 'server_busy' }
      : { args: '1', session: { ...SESSION, last_event: 1 } };
  server.receiver.closed();
  await vi.advanceTimersByTimeAsync(10_000);
  event(1);
  event(2);
  expect(server.sent('resume').map(({ arg }) => JSON.parse(arg))).toEqual(
    Array(4).fill({ token: 't', last_event: 1 }),
  );
  expect(states.map(([state]) => state)).toEqual(['reconnecting', 'connected']);
  expect(heard).toEqual([1, 2]);
});

test('bytes that make no sense start a new connection, and closing leaves no timer', async () => {
  const { client, server } = await scripted();
  const states = record(client, 'state');
  server.receiver.data(Buffer.from('<html>\n'));
  client.close();
  expect(states).toMatchObject([
    ['reconnecting', { reason: 'protocol_error' }],
    ['closed', { reason: 'closed' }],
  ]);
  expect(vi.getTimerCount()).toBe(0);
});

test('the wait between attempts doubles up to five seconds, and half of it is chance', () => {
  expect([0, 1, 2, 50].map((attempt) => backoff(attempt, 1))).toEqual([200, 400, 800, 5000]);
  expect(backoff(2, 0)).toBe(400);
});
