import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { type AuthenticationOptions, startAuthentication } from '#src/auth/authentication';
import { AUTHENTICATION_TIMEOUT } from '#src/auth/messages';
import type { DatabaseTarget } from '#src/storage/target';
import { runStorage } from '../storage/run-storage.js';

/** Authentication on real storage. Its calls resolve with the answer, or with the error's code. */
export async function runAuthentication(
  target: DatabaseTarget,
  options: Partial<AuthenticationOptions> = {},
) {
  const storage = await runStorage(target);
  const logged: string[] = [];
  const actor = startAuthentication({
    storage,
    log: pino({ level: 'trace' }, { write: (line) => logged.push(line) }),
    allowSignup: true,
    authAttemptsPerMinute: 0,
    argon2MemoryKib: 8,
    ...options,
  });
  onTestFinished(async () => {
    actor.stop();
    await actor.exited;
  });
  const attempt =
    (type) =>
    (name: string, password: string, address = '127.0.0.1') =>
      actor
        .call({ type, credentials: { name, password, address } }, AUTHENTICATION_TIMEOUT)
        .catch((error) => error.code);
  return { storage, logged, register: attempt('register'), login: attempt('authenticate') };
}
