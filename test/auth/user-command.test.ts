import { describe, expect, it } from 'vitest';
import { runCommand } from '../storage/run-command.js';
import { createDatabase, dialects } from '../support/database.js';
import { runAuthentication } from './run-authentication.js';

describe.each(dialects)('the user command on %s', (dialect) => {
  it('adds, changes, bans and unbans an account under a running server', async () => {
    const target = await createDatabase(dialect);
    const { login } = await runAuthentication(target);
    const user = async (args, input?) =>
      (await runCommand(target, ['user', ...args], input)).stdout;

    expect(await user(['add', 'Ada', '--password-stdin'], '\uFEFF first one \r\n')).toMatch(
      /^Added "Ada" \(id 1\) to the .*\n$/,
    );
    expect(await login('Ada', ' first one ')).toMatchObject({ id: 1 });
    expect(await user(['passwd', 'ada', '--password-stdin'], 'second one')).toContain('Changed');
    expect(await login('Ada', ' first one ')).toBe('password_not_matched');
    expect(await user(['ban', 'Ada'])).toBe('Banned "Ada" (id 1)\n');
    expect(await login('Ada', 'second one')).toBe('banned');
    expect(await user(['unban', 'Ada'])).toBe('Unbanned "Ada" (id 1)\n');
    expect(await login('Ada', 'second one')).toMatchObject({ id: 1 });
  });
});

it.each([
  [['add', 'Ada'], '', /with --password-stdin/],
  [['add', 'Ada', '--password-stdin'], 'short\n', /8 to 1024 characters/],
  [['ban', 'No\x1b[2J\nbody'], '', /no account "No\\u001b\[2J\\u000abody"/],
  [
    ['import', 'http://me:secret@127.0.0.1/db'],
    '',
    /^tickwarden: MYSQL_URL takes mysql:(?!.*secret)/,
  ],
])('answers user %j with one clear line', async (args, input, message) => {
  const run = await runCommand(await createDatabase('sqlite'), ['user', ...args], input);
  expect(run).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(run.stderr).toMatch(/^.+\n$/);
});

it('refuses a name that is taken or unknown before it asks for a password', async () => {
  const target = await createDatabase('sqlite');
  await runCommand(target, ['user', 'add', 'Ada', '--password-stdin'], 'a long password');

  // With no terminal, asking first would fail with another message.
  expect((await runCommand(target, ['user', 'add', 'ada'])).stderr).toMatch(/"ada" is taken/);
  expect((await runCommand(target, ['user', 'passwd', 'Bo'])).stderr).toMatch(/no account "Bo"/);
});
