import { Command } from 'commander';
import type { PlayerInfo } from '../keeper/messages.js';
import { admin } from './admin-client.js';
import { printLine, printList } from './output.js';

const COLUMNS = ['id', 'name', 'channel', 'protocol', 'connected'] as const;

export function playerCommand(): Command {
  const player = new Command('player').description("manage a running server's players");
  player
    .command('list')
    .description('list the players')
    .option('--search <text>', 'only those whose name contains this')
    .option('--json', 'print JSON')
    .action(async ({ search = '', json }: { search?: string; json?: boolean }) => {
      const path = `/api/players?${new URLSearchParams({ search })}`;
      printList(await admin<PlayerInfo[]>('GET', path), COLUMNS, { json });
    });
  player
    .command('kick <name>')
    .description("end a player's session; to keep it out, use `user ban`")
    .option('--message <text>', 'tell the player why')
    .action(async (name: string, { message }: { message?: string }) => {
      await admin('POST', '/api/players/kick', { name, message });
      printLine(`Kicked ${name}`);
    });
  player
    .command('notice <text>')
    .description('send a notice to every player whose client can show one')
    .action(async (text: string) => {
      await admin('POST', '/api/notice', { text });
      printLine('The notice was sent');
    });
  return player;
}
