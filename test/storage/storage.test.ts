import { describe, expect, it } from 'vitest';
import { Accounts } from '#src/storage/accounts';
import { withDatabase } from '#src/storage/database';
import { createDatabase, dialects } from '../support/database.js';
import { runStorage } from './run-storage.js';

const SAVE = { channel: '1', epoch: 1, version: 1, tick: 10, world: undefined, players: [] };

describe.each(dialects)('storage on %s', (dialect) => {
  async function setUp() {
    const target = await createDatabase(dialect);
    const storage = await runStorage(target);
    const create = (name) => storage.call({ type: 'create_account', name, passwordHash: 'hash' });
    const find = (name) => storage.call({ type: 'find_account', name });
    const open = (channel) => storage.call({ type: 'open_channel', channel });
    await create('Ada');
    await open('1');
    return {
      target,
      storage,
      create,
      find,
      open,
      ada: await find('Ada'),
      claim: (account, channel) => storage.call({ type: 'claim', account, channel }),
      save: (fields) => storage.call({ type: 'save', save: { ...SAVE, ...fields } }),
      revocations: () => storage.call({ type: 'revocations' }),
    };
  }

  it('takes names that differ by case, outer spaces or Unicode form for one account', async () => {
    const { create, find } = await setUp();
    const id = await create(' Zoe\u0308 Straße ');
    for (const name of ['Zoë Straße', 'zoë straße  ', 'ZOE\u0308 STRASSE']) {
      expect(await find(name)).toMatchObject({ id, name: 'Zoë Straße' });
      await expect(create(name)).rejects.toMatchObject({ code: 'duplicated_user_name' });
    }
  });

  it('keeps apart, and stores exactly, names with accents, emoji or SQL in them', async () => {
    const { create, find } = await setUp();
    const names = ['rene', 'rené', 'kir', 'kır', '🦊', '🐺', '7', '007', "a\\' or 1 -- ?", 'a%'];
    for (const name of names) await create(name);
    for (const name of names) expect((await find(name)).name).toBe(name);
    expect(await find('nobody')).toBeUndefined();
  });

  it('lets one of many simultaneous sign-ups for a name win', async () => {
    const { create } = await setUp();
    const results = await Promise.allSettled(Array.from({ length: 30 }, () => create('Bo')));
    const codes = results.map((result) => result.reason?.code ?? 'ok').sort();
    expect(codes).toEqual([...Array(29).fill('duplicated_user_name'), 'ok']);
  });

  it('gives an account to one channel at a time, and its data only once saved', async () => {
    const { storage, ada, claim, save } = await setUp();
    expect(await claim(ada, '1')).toEqual({ outcome: 'claimed', data: '{}' });
    expect(await claim(ada, '1')).toEqual({ outcome: 'claimed', data: '{}' });
    expect(await claim(ada, '2')).toEqual({ outcome: 'held', channel: '1' });
    expect(await storage.call({ type: 'holder', account: ada.id })).toBe('1');

    const data = JSON.stringify({ pet: '🦊', note: "it's \\ ?" });
    await save({ players: [{ account: ada.id, data, release: true }] });
    expect(await storage.call({ type: 'holder', account: ada.id })).toBeUndefined();
    expect(await claim(ada, '2')).toEqual({ outcome: 'claimed', data });
  });

  it('lets one of many simultaneous claims win', async () => {
    const { ada, claim } = await setUp();
    const claims = await Promise.all(Array.from({ length: 20 }, (_, n) => claim(ada, `c${n}`)));
    const winner = claims.findIndex(({ outcome }) => outcome === 'claimed');
    expect(claims.toSpliced(winner, 1)).toEqual(
      Array(19).fill({ outcome: 'held', channel: `c${winner}` }),
    );
  });

  it('skips the accounts that a saving channel does not hold', async () => {
    const { ada, claim, save } = await setUp();
    await claim(ada, '2');
    await save({ players: [{ account: ada.id, data: '{"stolen":1}', release: true }] });
    expect(await claim(ada, '1')).toEqual({ outcome: 'held', channel: '2' });
    expect(await claim(ada, '2')).toEqual({ outcome: 'claimed', data: '{}' });
  });

  it('ignores a save that is repeated or overtaken, and keeps what did not change', async () => {
    const { ada, claim, save, open } = await setUp();
    const leaving = (data) => [{ account: ada.id, data, release: true }];
    await claim(ada, '1');
    await save({ version: 2, world: '"new"', players: leaving('"new"') });
    await claim(ada, '1');
    await save({ version: 2, world: '"again"', players: leaving('"again"') });
    await save({ version: 1, world: '"old"', players: leaving('"old"') });
    expect(await claim(ada, '2')).toEqual({ outcome: 'held', channel: '1' });

    await save({ version: 3, players: leaving(undefined) });
    expect(await claim(ada, '2')).toEqual({ outcome: 'claimed', data: '"new"' });
    expect(await open('1')).toEqual({ epoch: 2, world: '"new"', residents: null, held: [] });
  });

  it('fences the earlier opener of a channel, and releases its accounts', async () => {
    const { ada, claim, save, open } = await setUp();
    await claim(ada, '1');
    await save({ version: 9 });
    expect(await open('1')).toEqual({ epoch: 2, world: null, residents: null, held: [] });
    await expect(save({ version: 10, world: '"late"' })).rejects.toMatchObject({ code: 'fenced' });
    expect(await claim(ada, '2')).toMatchObject({ outcome: 'claimed' });
    await save({ epoch: 2, version: 0, world: '"first"' });
    expect((await open('1')).world).toBe('"first"');
  });

  it('writes nothing of a save that fails partway, and names no value in the error', async () => {
    const { ada, claim, save, open } = await setUp();
    await claim(ada, '1');
    const players = [{ account: ada.id, data: null, release: true }];
    const error = await save({ world: '"secret"', players }).catch((thrown) => thrown);
    expect(error.code).toBe('database_unavailable');
    expect(error.message).not.toContain('secret');
    expect((await open('1')).world).toBeNull();
  });

  it('saves a thousand players at once', async () => {
    const { target, save } = await setUp();
    const ids = Array.from({ length: 1000 }, (_, n) => n + 100);
    const rows = ids.map((id) => ({ id, name: `p${id}`, name_key: `k${id}`, password_hash: '' }));
    const dataOf = (id) => JSON.stringify({ id, bag: 'x'.repeat(id * 4) });
    await withDatabase(target, async (db) => {
      const held = rows.map((row) => ({ ...row, channel_id: '1', data: '{}' }));
      await db.insertInto('accounts').values(held).execute();
      await save({
        players: ids.map((id) => ({ account: id, data: dataOf(id), release: id % 2 === 0 })),
      });
      const saved = db.selectFrom('accounts').select(['data', 'channel_id']).where('id', '>', 99);
      expect(await saved.orderBy('id').execute()).toEqual(
        ids.map((id) => ({ data: dataOf(id), channel_id: id % 2 === 0 ? null : '1' })),
      );
    });
  });

  it('reports a ban to the holder until it lets go, and voids earlier logins', async () => {
    const { storage, ada, claim, save, find, revocations } = await setUp();
    const setBanned = (name, banned) => storage.call({ type: 'set_banned', name, banned });
    await claim(ada, '1');
    expect(await setBanned('ADA', true)).toBe(ada.id);
    expect(await setBanned('nobody', true)).toBeUndefined();
    expect(await revocations()).toEqual([{ account: ada.id, channel: '1', reason: 'banned' }]);
    expect(await claim(ada, '1')).toEqual({ outcome: 'revoked', reason: 'banned' });

    await save({ players: [{ account: ada.id, data: undefined, release: true }] });
    expect(await revocations()).toEqual([]);
    await setBanned('Ada', true);
    expect(await revocations()).toEqual([]);
    await setBanned('Ada', false);
    expect(await claim(ada, '1')).toMatchObject({ outcome: 'revoked' });
    expect(await claim(await find('Ada'), '1')).toMatchObject({ outcome: 'claimed' });
  });

  it('reports a password set by another process until a login with it takes over', async () => {
    const { target, ada, claim, find, revocations } = await setUp();
    const reason = 'password_changed';
    await claim(ada, '1');
    await withDatabase(target, (db) => new Accounts(db).setPassword('Ada', 'other'));
    expect(await revocations()).toEqual([{ account: ada.id, channel: '1', reason }]);
    expect(await claim(ada, '1')).toEqual({ outcome: 'revoked', reason });
    await claim(await find('Ada'), '1');
    expect(await revocations()).toEqual([]);
  });

  it('finishes its writes when stopped, and has them after a restart', async () => {
    const { target, storage, save } = await setUp();
    const anchor = { tick: 2 ** 40, time: 1_800_000_000_000.5, timeStep: 50 };
    const choose = (channel, wanted) =>
      storage.call({ type: 'choose_channel', choice: { channel, wanted } });
    expect(await storage.call({ type: 'read_clock' })).toEqual({ anchor: undefined, savedTick: 0 });
    await storage.call({ type: 'write_clock', anchor: { tick: 1, time: 1, timeStep: 100 } });
    await choose('arena', false);
    const writes = Promise.all([
      storage.call({ type: 'write_clock', anchor }),
      choose('arena', true),
      choose('2', false),
      save({ tick: 2 ** 33 }),
    ]);
    storage.stop();
    await writes;
    expect(await storage.exited).toBeUndefined();

    const again = await runStorage(target);
    expect(await again.call({ type: 'read_clock' })).toEqual({ anchor, savedTick: 2 ** 33 });
    expect(await again.call({ type: 'channel_choices' })).toEqual([
      { channel: '2', wanted: false },
      { channel: 'arena', wanted: true },
    ]);
  });
});
