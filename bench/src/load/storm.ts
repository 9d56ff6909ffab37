import { setTimeout as sleep } from 'node:timers/promises';
import type { Fail } from '../clients/client.js';
import { TcpConnection } from '../clients/tcp-connection.js';
import { TICK } from '../constants.js';
import { newcomerName } from '../servers/accounts.js';

/** Connects every newcomer at once, and waits until all have logged in. They stay, standing by. */
export async function loginStorm(port: number, logins: number, fail: Fail): Promise<void> {
  const logIn = (_: unknown, index: number): Promise<unknown> =>
    new TcpConnection(port, fail).logInBinary(newcomerName(index));
  await Promise.all(Array.from({ length: logins }, logIn));
  // A missed tick shows only when the next one arrives.
  await sleep(2 * TICK);
}
