import { VERSION } from '../version.js';
import type { AdminContext } from './context.js';

export interface Status {
  readonly version: string;
  readonly node: string;
  readonly ready: boolean;
  /** Why it is not ready. */
  readonly problems: readonly string[];
  readonly tick: number;
  readonly timeStep: number;
  readonly channels: number;
  readonly failedChannels: readonly string[];
  readonly players: number;
  readonly connections: number;
}

/** Ready means that a player could log in now. One failed channel of several does not end that. */
export async function readStatus(context: AdminContext): Promise<Status> {
  const { config, clock, storage, lobby, directory } = context;
  const channels = await lobby.call({ type: 'channels' }).catch(() => []);
  const problems = [
    !context.accepting() && 'the server is starting or stopping',
    !storage.up && 'the database is down',
    directory.problem ?? false,
    !channels.some(({ status }) => status === 'running') && 'no channel is running',
  ].filter((problem) => typeof problem === 'string');
  return {
    version: VERSION,
    node: config.nodeName,
    ready: problems.length === 0,
    problems,
    tick: clock.tick,
    timeStep: clock.timeStep,
    channels: channels.length,
    failedChannels: channels.filter(({ status }) => status === 'failed').map(({ id }) => id),
    players: channels.reduce((sum, { players }) => sum + players, 0),
    connections: context.connections(),
  };
}
