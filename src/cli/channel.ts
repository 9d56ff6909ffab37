import { Command } from 'commander';
import type { ChannelInfo } from '../keeper/messages.js';
import { admin } from './admin-client.js';
import { printJson, printLine, printList } from './output.js';

const COLUMNS = [
  'id',
  'status',
  'players',
  'guests',
  'entities',
  'restarts',
  'epoch',
  'build',
  'node',
] as const;

const list = (): Promise<ChannelInfo[]> => admin('GET', '/api/channels');

async function act(id: string, action: string): Promise<ChannelInfo> {
  // A URL cannot carry these.
  if (['', '.', '..'].includes(id)) throw new Error(`"${id}" is not a channel's id`);
  return admin('POST', `/api/channels/${encodeURIComponent(id)}/${action}`);
}

export function channelCommand(): Command {
  const channel = new Command('channel').description("manage a running server's channels");
  channel
    .command('list')
    .description('list the channels')
    .option('--json', 'print JSON')
    .action(async (options) => printList(await list(), COLUMNS, options));
  channel
    .command('restart [id]')
    .description("restart a channel on the game's current code, keeping its players and state")
    .option('--all', 'restart one after another, and stop at the first failure')
    .option('--json', 'print JSON')
    .action(restart);
  channel
    .command('create <id>')
    .description('start a channel, now and at every later start')
    .action(async (id: string) => {
      await act(id, 'create');
      printLine(`Channel ${id} is running`);
    });
  channel
    .command('stop <id>')
    .description('move its players to other channels and stop it, until it is created again')
    .action(async (id: string) => {
      await act(id, 'stop');
      printLine(`Channel ${id} is stopped`);
    });
  return channel;
}

async function restart(
  given: string | undefined,
  { all = false, json }: { all?: boolean; json?: boolean },
): Promise<void> {
  if (all === (given !== undefined)) throw new Error('Name one channel, or pass --all');
  const ids = given === undefined ? (await list()).map(({ id }) => id) : [given];
  const restarted: ChannelInfo[] = [];
  for (const id of ids) {
    const info = await act(id, 'restart').catch((error: Error) => {
      throw new Error(`Channel ${id} was not restarted. ${error.message}`);
    });
    restarted.push(info);
    if (!json)
      printLine(`Channel ${id} restarted (players: ${info.players}, epoch: ${info.epoch})`);
  }
  if (json) printJson(restarted);
}
