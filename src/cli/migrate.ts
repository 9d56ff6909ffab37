import { Command } from 'commander';
import { loadConfig } from '../config.js';
import { describeDatabase } from '../storage/target.js';
import { printJson, printLine } from './output.js';

/** How long a MySQL server that is still booting is waited for. */
const PATIENCE = 10_000;

export function migrateCommand(): Command {
  return new Command('migrate')
    .description("create or update the database's tables; safe to run again")
    .option('--json', 'print the result as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const config = loadConfig();
      const database = describeDatabase(config);
      const { migrate } = await import('../storage/migrate.js');
      const onWait = (): void => {
        if (process.stderr.isTTY) process.stderr.write(`Waiting for the ${database}\n`);
      };
      const { created, applied } = await migrate(config, { patience: PATIENCE, onWait });

      if (json) return printJson({ database, created, applied });
      if (created) printLine(`Created the ${database}`);
      for (const name of applied) printLine(`Applied ${name}`);
      printLine(`The ${database} is ${applied.length > 0 ? 'now' : 'already'} up to date`);
    });
}
