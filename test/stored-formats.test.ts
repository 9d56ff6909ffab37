import { copyFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createConnection } from 'mysql2/promise';
import { expect, it } from 'vitest';
import { migrate } from '#src/storage/migrate';
import { databaseName } from '#src/storage/target';
import { dialects, mysqlUrl, queryMysql, reserveDatabase } from './support/database.js';
import { startServer } from './support/server.js';
import { PASSWORD } from './support/wire-client.js';

const LAST_TICK = 19;

const fixture = (path: string) => fileURLToPath(new URL(`fixtures/${path}`, import.meta.url));

async function openFixture(dialect) {
  const target = await reserveDatabase(dialect);
  if (target.databaseUrl) {
    await queryMysql(mysqlUrl(''), 'create database ??', [databaseName(target.databaseUrl)]);
    const connection = await createConnection({
      uri: target.databaseUrl,
      multipleStatements: true,
    });
    await connection.query(await readFile(fixture('format-1/mysql.sql'), 'utf8'));
    await connection.end();
    await migrate(target);
  } else {
    await copyFile(fixture('format-1/tickwarden.db'), join(target.dataDir, 'tickwarden.db'));
  }
  return startServer({ ...target, game: fixture('game.js'), channelCount: 2 });
}

it.each(dialects)('opens a database of format 1 whole, on %s', async (dialect) => {
  const { server, connect } = await openFixture(dialect);
  const logIn = async (user_name: string) => {
    const client = await connect();
    const { args } = await client.request('authenticate', { user_name, password: PASSWORD });
    const audit = async () => JSON.parse((await client.request('audit')).args);
    return { client, args, audit };
  };

  const channels = await server.channels();
  expect(channels.map(({ id }) => id)).toEqual(['1', 'arena']);
  // A cluster's save holds its players, who may still resume.
  expect(channels[0].players).toBe(dialect === 'mysql' ? 1 : 0);
  expect((await logIn('mallory')).args).toBe('banned');

  const zoe = await logIn('zoë 🎲');
  expect(zoe.args).toBe('2');
  expect(await zoe.audit()).toEqual({
    data: { bag: ['검 "quoted" \\ 🗡'] },
    state: {
      vault: { coins: 2, ratio: 0.1 },
      notes: ['alice: rope', 'Zoë 🎲: 검 "quoted" \\ 🗡'],
      outcomes: [
        ['rope', 'interrupted'],
        ['검 "quoted" \\ 🗡', 'interrupted'],
      ],
    },
  });

  const alice = await logIn('alice');
  expect([alice.args, (await alice.audit()).data]).toEqual(['1', { bag: ['rope'] }]);
  await alice.client.ticks(1);
  const { args, time_stamp } = alice.client.snapshots.at(-1);
  expect(time_stamp).toBeGreaterThan(LAST_TICK);
  const {
    kind,
    component_states: [transform, plaque],
  } = JSON.parse(args);
  expect([kind, transform.properties[0].value, plaque]).toEqual([
    'statue',
    '{"x":1.5,"y":0.0,"z":-2.25}',
    { name: 'Plaque', properties: [{ name: 'text', value: 'Channel 1 🗿' }] },
  ]);
});
