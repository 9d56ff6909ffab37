import type { Generated, Kysely } from 'kysely';
import type { Revocation } from './messages.js';

/** Binding a boolean aborts the process in libsql, so the types admit none. */
type Flag = 0 | 1;

export interface Schema {
  accounts: {
    id: Generated<number>;
    name: string;
    name_key: string;
    password_hash: string;
    banned: Generated<Flag>;
    revision: Generated<number>;
    /** The channel that holds the account, and alone may write `data`. */
    channel_id: string | null;
    /** Why the holder has to end this player's session. */
    revoked: Revocation | null;
    data: string;
  };
  channels: {
    id: string;
    wanted: Flag | null;
    epoch: Generated<number>;
    /** Of the last save in this epoch, if there was one. */
    version: number | null;
    tick: Generated<number>;
    world: string | null;
    /** In a cluster, the players who were in it at that save. */
    residents: string | null;
  };
  clock: { id: number; tick: number; time: number; time_step: number };
  tickwarden_migrations: { name: string };
}

export type Database = Kysely<Schema>;
