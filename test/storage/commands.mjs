// The commands that work on the database, as a program of their own.
import { Command } from 'commander';
import { migrateCommand } from '#src/cli/migrate';
import { userCommand } from '#src/cli/user';

await new Command()
  .addCommand(migrateCommand())
  .addCommand(userCommand(async () => console.log('(revoked)')))
  .parseAsync()
  .catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
