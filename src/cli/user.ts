import { Command } from 'commander';

type PasswordOptions = { readonly passwordStdin?: boolean };

const PASSWORD_STDIN = ['--password-stdin', 'read the password from standard input'] as const;

/** Loaded on use, so that `tickwarden start` keeps the SQL layer off its main thread. */
function actions(): Promise<typeof import('./user-actions.js')> {
  return import('./user-actions.js');
}

/** `onRevoked` runs after a change that ends a player's session, to tell a running server. */
export function userCommand(onRevoked: () => Promise<void>): Command {
  const user = new Command('user').description('manage accounts, whether a server runs or not');

  user
    .command('add <name>')
    .description('create an account')
    .option(...PASSWORD_STDIN)
    .action(async (name: string, { passwordStdin = false }: PasswordOptions) => {
      await (await actions()).addUser(name, passwordStdin);
    });

  user
    .command('passwd <name>')
    .description("set an account's password, and end its session")
    .option(...PASSWORD_STDIN)
    .action(async (name: string, { passwordStdin = false }: PasswordOptions) => {
      await (await actions()).changePassword(name, passwordStdin);
      await onRevoked();
    });

  user
    .command('ban <name>')
    .description("refuse an account's logins, and end its session")
    .action(async (name: string) => {
      await (await actions()).setBanned(name, true);
      await onRevoked();
    });

  user
    .command('unban <name>')
    .description('let a banned account log in again')
    .action(async (name: string) => {
      await (await actions()).setBanned(name, false);
    });

  user
    .command('import')
    .argument('<MYSQL_URL>', "UElixir's database, as mysql://user:password@host:3306/name")
    .description("copy the accounts of UElixir's users table; safe to run again")
    .option('--json', 'print the report as JSON')
    .action(async (url: string, { json = false }: { json?: boolean }) => {
      await (await actions()).importFromUelixir(url, json);
    });

  return user;
}
