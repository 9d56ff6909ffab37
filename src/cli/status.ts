import { Command } from 'commander';
import type { Status } from '../admin/status.js';
import { admin } from './admin-client.js';
import { printJson, printLine } from './output.js';

export function statusCommand(): Command {
  return new Command('status')
    .description('report on the running server; fails if it is not ready')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const status = await admin<Status>('GET', '/api/status');
      if (json) printJson(status);
      else describe(status);
      if (!status.ready) throw new Error(`Not ready: ${status.problems.join(', ')}`);
    });
}

function describe(status: Status): void {
  const failed = status.failedChannels.join(', ');
  printLine(`Tickwarden ${status.version} on ${status.node} is ${status.ready ? '' : 'not '}ready`);
  printLine(`Tick      ${status.tick} (${status.timeStep} ms each)`);
  printLine(`Channels  ${status.channels}${failed && ` (failed: ${failed})`}`);
  printLine(`Players   ${status.players} (connections: ${status.connections})`);
}
