import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough, Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { createLogger } from '#src/log';

async function capture(isTTY: boolean) {
  const output = Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY });
  return { log: await createLogger('info', output), read: () => output.read() };
}

test('off a terminal, a record is one line of JSON with its secrets redacted', async () => {
  const { log, read } = await capture(false);
  log.debug('too fine');
  log.info({ token: 't', user: { name: 'ann', password: 'p' } }, 'Signed in');
  expect(JSON.parse(read())).toMatchObject({
    msg: 'Signed in',
    token: '[Redacted]',
    user: { name: 'ann', password: '[Redacted]' },
  });
});

test.each([true, false])("a user's text cannot steer a terminal (TTY: %s)", async (isTTY) => {
  const { log, read } = await capture(isTTY);
  const text = 'a\x1b[2J\x9b\x7f\r\nb\u202e';
  log.info({ name: text, nested: { [text]: [text] } }, text);
  const line = read();
  expect(line).toMatch(/^[ -~]+\n$/);
  if (isTTY) expect(line).toContain('a\\u001b[2J');
  else expect(JSON.parse(line).msg).toBe(text);
});

test('on a terminal, a stack is indented below its line', async () => {
  const { log, read } = await capture(true);
  log.error({ channel: '1', stack: 'Error: \x07boom\n  at onTick' }, 'Crashed');
  expect(read().split('\n')).toEqual([
    expect.stringMatching(/ERROR: Crashed {"channel":"1"}$/),
    '    Error: \\u0007boom',
    '      at onTick',
    '',
  ]);
});

test('a stalled reader costs bounded memory, and then learns how many lines it missed', async () => {
  const records = [];
  const output = new Writable({
    write(line, _, done) {
      records.push(JSON.parse(line));
      done();
    },
  });
  const log = await createLogger('info', output);
  output.cork();
  for (let n = 0; n < 10; n++) log.info('x'.repeat(1024 * 1024));
  const drained = once(output, 'drain');
  output.uncork();
  await drained;
  expect(records.map(({ dropped }) => dropped)).toEqual([...Array(4), 6]);
});

test('a process goes on after its standard output is closed', async () => {
  const script = `
    import { once } from 'node:events';
    import { setImmediate } from 'node:timers/promises';
    import { createLogger } from '#src/log';
    const log = await createLogger('info');
    await once(process.stdin.resume(), 'end');
    for (let n = 0; n < 5; n++) await setImmediate(log.info('Anyone there?'));
    process.exitCode = 42;`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script]);
  await once(child.stdout.destroy(), 'close');
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([42, null]);
});
