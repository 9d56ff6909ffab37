import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Hasher, MAX_PENDING_HASHES } from '#src/auth/hasher';
import { createDatabase, dialects } from '../support/database.js';
import { startProxy } from '../support/proxy.js';
import { runAuthentication } from './run-authentication.js';

const PASSWORD = 'correct horse 🐴';

describe.each(dialects)('authentication on %s', (dialect) => {
  const setUp = async (options = {}) => runAuthentication(await createDatabase(dialect), options);

  it('logs in who signed up, and stores and logs no password', async () => {
    const { register, login, storage, logged } = await setUp();
    const id = await register('Zoë', PASSWORD);
    expect(await login(' ZOE\u0308', PASSWORD)).toEqual({ id, name: 'Zoë', revision: 0 });
    expect(await login('Zoë', `${PASSWORD} `)).toBe('password_not_matched');
    expect(await login('Zoe', PASSWORD)).toBe('user_name_not_exists');
    expect(await register('zoë', 'another password')).toBe('duplicated_user_name');
    const race = await Promise.all([register('Bo', PASSWORD), register('bo', PASSWORD)]);
    expect(race.sort()).toEqual([expect.any(Number), 'duplicated_user_name']);

    const { passwordHash } = await storage.call({ type: 'find_account', name: 'Zoë' });
    expect(passwordHash).toMatch(/^\$argon2id\$v=19\$m=8,t=2,p=1\$/);
    expect(logged.join()).not.toContain('horse');
  });

  it('tells of a ban only after the right password', async () => {
    const { register, login, storage } = await setUp();
    await register('Ada', PASSWORD);
    await storage.call({ type: 'set_banned', name: 'Ada', banned: true });
    expect(await login('Ada', 'a guess')).toBe('password_not_matched');
    expect(await login('Ada', PASSWORD)).toBe('banned');
  });

  it('serves a storm of logins up to its bound, and is busy past it', async () => {
    const { register, login } = await setUp();
    const id = await register('Ada', PASSWORD);
    const storm = Array.from({ length: MAX_PENDING_HASHES + 5 }, () => login('Ada', PASSWORD));
    const answers = (await Promise.all(storm)).map((answer) => answer.id ?? answer);
    expect(answers).toEqual([
      ...Array(MAX_PENDING_HASHES).fill(id),
      ...Array(5).fill('server_busy'),
    ]);
    expect(await login('Ada', PASSWORD)).toMatchObject({ id });
  });
});

describe('authentication', () => {
  const setUp = async (options = {}) => runAuthentication(await createDatabase('sqlite'), options);

  it('holds new names and passwords to the rules', async () => {
    const { register, login } = await setUp();
    const names = ['', '  ', '\u200b', 'a\0b', 'a\nb', 'a\x1b[2J', 'a\ud800', 'a\u202eb'];
    for (const name of [...names, 'x'.repeat(65)]) {
      expect(await register(name, PASSWORD)).toBe('invalid_user_name');
      expect(await login(name, PASSWORD)).toBe('user_name_not_exists');
    }
    for (const password of ['', '1234567', '🐴'.repeat(7), 'x'.repeat(1025)]) {
      expect(await register('Ada', password)).toBe('invalid_password');
    }
    expect(await login('x'.repeat(5000), PASSWORD)).toBe('invalid_user_name');
    expect(await login('Ada', 'x'.repeat(1025))).toBe('invalid_password');
    expect(await register('🦊'.repeat(64), '12345678')).toBe(1);
    expect(await register('👩‍🚀', '🐴'.repeat(1024))).toBe(2);
  });

  it('spends a hash on an unknown name, and hides it, when sign-up is closed', async () => {
    const { register, login } = await setUp({ allowSignup: false });
    const hash = vi.spyOn(Hasher.prototype, 'hash');
    onTestFinished(() => hash.mockRestore());
    expect(await register('Ada', PASSWORD)).toBe('signup_closed');
    expect(await login('Ada', PASSWORD)).toBe('password_not_matched');
    expect(hash.mock.settledResults).toMatchObject([{ type: 'fulfilled' }]);
  });

  it('limits the attempts of each address, and logs the setting once', async () => {
    const { register, login, logged } = await setUp({ authAttemptsPerMinute: 2 });
    await register('Ada', PASSWORD, '127.0.0.2');
    await login('Ada', 'a guess', '127.0.0.2');
    expect(await login('Ada', PASSWORD, '127.0.0.2')).toBe('too_many_attempts');
    expect(await register('Bo', PASSWORD, '127.0.0.2')).toBe('too_many_attempts');
    expect(await login('Ada', PASSWORD, '127.0.0.3')).toMatchObject({ name: 'Ada' });
    expect(logged.filter((line) => line.includes('AUTH_ATTEMPTS_PER_MINUTE'))).toHaveLength(1);
  });

  it('answers with a code when a stored hash is damaged, or storage is gone', async () => {
    const { login, storage } = await setUp();
    await storage.call({ type: 'create_account', name: 'Ada', passwordHash: PASSWORD });
    expect(await login('Ada', PASSWORD)).toBe('server_error');
    storage.kill(new Error('for the test'));
    expect(await login('Ada', PASSWORD)).toBe('database_unavailable');
  });

  it.runIf(dialects.includes('mysql'))('fails logins only while MySQL is down', async () => {
    const target = await createDatabase('mysql');
    const proxy = await startProxy(target.databaseUrl);
    const proxied = { ...target, databaseUrl: proxy.url };
    const { register, login, logged } = await runAuthentication(proxied);
    await register('Ada', PASSWORD);
    proxy.cut();
    expect(await login('Ada', PASSWORD)).toBe('database_unavailable');
    expect(await register('Bo', PASSWORD)).toBe('database_unavailable');
    expect(logged.join()).toContain('Cannot reach the MySQL database');
    expect(logged.join()).not.toContain('horse');
    proxy.restore();
    expect(await login('Ada', PASSWORD)).toMatchObject({ name: 'Ada' });
  });
});
