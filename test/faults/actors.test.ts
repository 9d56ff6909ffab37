import { expect, it } from 'vitest';
import { startFaultyServer } from './faulty-game.js';

/** Kills the actor at that path of the supervision tree, and waits for the log to say so. */
async function crash({ server, logEntry }, ...path: string[]) {
  const reason = new Error(`killed ${path.join('/')}`);
  path.reduce((parent, id) => parent.child(id), server.running.root).kill(reason);
  await logEntry((entry) => entry.err?.message === reason.message);
}

it('a crash of authentication or of an acceptor drops nobody, and logins go on', async () => {
  const started = await startFaultyServer();
  const web = await started.join('web', { transport: 'websocket', hello: true });
  const paths = [
    ['authentication'],
    ['gateway', 'acceptors', 'tcp'],
    ['gateway', 'acceptors', 'websocket'],
  ];
  for (const [i, path] of paths.entries()) {
    await crash(started, ...path);
    const transport = path.at(-1) === 'websocket' ? 'websocket' : 'tcp';
    const logIn = () => started.join(`late-${i}`, { transport }).catch(() => undefined);
    await expect.poll(logIn).toBeDefined();
    expect((await web.request('count')).args).toBe(`${i + 1}`);
  }
  await started.expectUnharmed();
});

it('a crash of a listener costs its own connection, whose player can resume', async () => {
  const started = await startFaultyServer();
  const ann = await started.join('ann', { hello: true });
  const entity = await ann.spawn(5);
  await crash(started, 'gateway', 'listeners', '2');
  await ann.closed();

  const again = await started.connect({ hello: true });
  const reply = await again.request('resume', { token: ann.session.token, last_event: 0 });
  expect(reply.result).toBe('ok');
  expect((await again.sees())[entity].x).toBe(5);
  await started.expectUnharmed();
});
