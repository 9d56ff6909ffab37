import { Command } from 'commander';

type PasswordOptions = { readonly passwordStdin?: boolean };

const PASSWORD_STDIN = ['--password-stdin', 'read the password from standard input'] as const;

/** Loaded on use, so that `tickwarden start` keeps the SQL layer off its main thread. */
function actions(): Promise<typeof import('./user-actions.js')> {
  return import('./user-actions.js');
}

/** `onChanged` runs after a change to who may log in, to tell a running server. */
export function userCommand(onChanged: (command: string, name: string) => Promise<void>): Command {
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
      await onChanged('user passwd', name);
    });

  user
    .command('ban <name>')
    .description("refuse an account's logins, and end its session")
    .action(async (name: string) => {
      await (await actions()).setBanned(name, true);
      await onChanged('user ban', name);
    });

  user
    .command('unban <name>')
    .description('let a banned account log in again')
    .action(async (name: string) => {
      await (await actions()).setBanned(name, false);
      await onChanged('user unban', name);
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
