import { accounts } from './001-accounts.js';
import { channels } from './002-channels.js';
import type { Migration } from './migration.js';

/** In the order they run. A released migration never changes: add another. */
export const MIGRATIONS: readonly Migration[] = [accounts, channels];
