import { describe, expect, it } from 'vitest';
import { databaseName } from '#src/storage/target';
import { runCommand } from '../storage/run-command.js';
import {
  createDatabase,
  dialects,
  mysqlUrl,
  queryMysql,
  reserveDatabase,
} from '../support/database.js';
import { runAuthentication } from './run-authentication.js';

/** Makes UElixir's table, in the target's own database if that is MySQL, and returns its URL. */
async function createSource(target, rows, text = 'varchar(300) character set utf8mb4') {
  const url = target.databaseUrl ?? (await reserveDatabase('mysql')).databaseUrl;
  await queryMysql(mysqlUrl(''), 'create database if not exists ??', [databaseName(url)]);
  await queryMysql(url, `create table users (id bigint, name ${text}, password ${text})`);
  await queryMysql(url, 'insert into users values ?', [rows]);
  return url;
}

async function runImport(target, url) {
  const { stdout, stderr, code } = await runCommand(target, ['user', 'import', url, '--json']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

describe.runIf(dialects.includes('mysql'))('importing from UElixir', () => {
  it.each(dialects)(
    'into %s keeps ids, reports skips and changes nothing else',
    async (dialect) => {
      const target = await createDatabase(dialect);
      const { register, login } = await runAuthentication(target);
      await register('Resident', 'was here first');
      const odd = 'odd\0\x1b[2J';
      const url = await createSource(target, [
        [null, 'no id', 'pw'],
        [0, 'zero', 'pw'],
        [1, 'Newcomer', 'pw'],
        [2, 'RESIDENT', 'pw'],
        [3, null, 'pw'],
        [4, '  ', 'pw'],
        [5, 'null password', null],
        [6, 'empty password', ''],
        [7, 'Zoë🦊', 'pw'],
        [8, 'zoë🦊 ', 'other'],
        [9, 'x'.repeat(256), 'pw'],
        [40, odd, 'pw'],
        [2 ** 31, 'beyond int32', 'pw'],
      ]);
      const before = await queryMysql(url, 'select * from users');

      const { imported, skipped } = await runImport(target, url);
      expect(imported).toBe(2);
      expect(skipped.map(({ id, reason }) => `${id} ${reason}`)).toEqual([
        'null invalid_id',
        '0 invalid_id',
        '1 id_taken',
        '2 name_taken',
        '3 missing_name',
        '4 missing_name',
        '5 missing_password',
        '6 missing_password',
        '8 name_taken',
        '9 too_long',
        '2147483648 invalid_id',
      ]);
      expect(await queryMysql(url, 'select * from users')).toEqual(before);

      await queryMysql(url, "update users set password = 'changed' where id = 7");
      const { stdout } = await runCommand(target, ['user', 'import', url]);
      expect(stdout).toMatch(/^40 +odd\\u0000\\u001b\[2J +already_imported$/m);
      expect(stdout).toContain('Imported 0, skipped 13');
      expect(await login('Zoë🦊', 'pw')).toMatchObject({ id: 7 });
      expect(await login(odd, 'pw')).toMatchObject({ id: 40, name: 'odd\uFFFD\x1b[2J' });
      expect(await login('Resident', 'was here first')).toMatchObject({ id: 1 });
      expect(await register('Next', 'comes after them')).toBe(41);
    },
  );

  it('misses no row of a table of many pages, even where ids repeat', async () => {
    const target = await createDatabase('sqlite');
    const rows = Array.from({ length: 450 }, (_, n) => [Math.floor(n / 3) + 1, `p${n}`, 'pw']);
    const { imported, skipped } = await runImport(target, await createSource(target, rows));
    expect(imported).toBe(150);
    expect(skipped.map(({ reason }) => reason)).toEqual(Array(300).fill('id_taken'));
  });

  it.each([
    ['varchar(50) character set latin1', [], []],
    ['varbinary(50)', [[2, Buffer.from([0xe9]), 'pw']], ['not_utf8']],
  ])('reads text from %s columns', async (type, badRows, reasons) => {
    const target = await createDatabase('sqlite');
    const url = await createSource(target, [[1, 'René', 'größe'], ...badRows], type);
    expect((await runImport(target, url)).skipped.map(({ reason }) => reason)).toEqual(reasons);
    const { login } = await runAuthentication(target);
    expect(await login('René', 'größe')).toMatchObject({ id: 1, name: 'René' });
  });

  it('says so when the source has no users table', async () => {
    const target = await createDatabase('mysql');
    const { code, stderr } = await runCommand(target, ['user', 'import', target.databaseUrl]);
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /^tickwarden: Found no table users\(id, name, password\) in the MySQL .*\n$/,
    );
  });
});
