import { isUtf8 } from 'node:buffer';
import { checkNewPassword } from '../auth/rules.js';

/** Far more than the longest password takes. */
const MAX_INPUT_BYTES = 65_536;

/** A new password that follows the rules. It is never an argument, which `ps` would show. */
export async function readNewPassword(fromStdin: boolean): Promise<string> {
  if (fromStdin) return readStdin();
  if (process.stdin.isTTY) return askTwice();
  throw new Error('There is no terminal to ask on: pipe the password in, with --password-stdin');
}

async function readStdin(): Promise<string> {
  let input = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    input = Buffer.concat([input, chunk]);
    if (input.length > MAX_INPUT_BYTES)
      throw new Error('Standard input is too long for a password');
  }
  if (!isUtf8(input)) throw new Error('The password on standard input must be UTF-8');
  // Shells add a line ending, and PowerShell a byte order mark.
  const password = input.toString().replace(/^\uFEFF|\r?\n$/g, '');
  if (/[\r\n]/.test(password)) throw new Error('The password on standard input must be one line');
  checkNewPassword(password);
  return password;
}

async function askTwice(): Promise<string> {
  const password = await ask('Password:');
  checkNewPassword(password);
  if ((await ask('The same again:')) !== password) throw new Error('The two passwords differ');
  return password;
}

async function ask(message: string): Promise<string> {
  const { default: prompt } = await import('@inquirer/password');
  return prompt({ message }, { output: process.stderr }).catch((error: Error) => {
    throw error.name === 'ExitPromptError' ? new Error('Cancelled: nothing was changed') : error;
  });
}
