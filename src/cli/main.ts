#!/usr/bin/env node
import { Command } from 'commander';
import { toError } from '../actor/failure.js';
import { escapeControls } from '../escape-controls.js';
import { VERSION } from '../version.js';
import { admin } from './admin-client.js';
import { botsCommand } from './bots.js';
import { channelCommand } from './channel.js';
import { migrateCommand } from './migrate.js';
import { playerCommand } from './player.js';
import { startCommand } from './start.js';
import { statusCommand } from './status.js';
import { userCommand } from './user.js';

/** A server that this does not reach finds the ban or the new password itself, within a second. */
async function nudgeServer(command: string, name: string): Promise<void> {
  await admin('POST', '/api/revocations', { command, name }, 2000).catch(() => {});
}

const program = new Command('tickwarden')
  .description('A supervised multiplayer game server. Settings come from the environment and .env.')
  .version(VERSION)
  .addCommand(startCommand())
  .addCommand(migrateCommand())
  .addCommand(statusCommand())
  .addCommand(userCommand(nudgeServer))
  .addCommand(channelCommand())
  .addCommand(playerCommand())
  .addCommand(botsCommand());

process.stdout.on('error', () => {}); // Piped into `head`, say.

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(`tickwarden: ${escapeControls(toError(error).message)}\n`);
  process.exitCode = 1;
}
