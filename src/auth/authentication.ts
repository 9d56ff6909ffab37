import {
  Actor,
  type Behaviour,
  isFailure,
  type Ref,
  toError,
  unreachable,
} from '../actor/index.js';
import type { Logger } from '../log.js';
import type { Metrics } from '../metrics.js';
import { Refusal } from '../refusal.js';
import type { Account, StorageMessage } from '../storage/messages.js';
import { AttemptLimit } from './attempt-limit.js';
import { Hasher, MAX_PENDING_HASHES } from './hasher.js';
import type { AuthenticationMessage, Credentials } from './messages.js';
import { checkLoginName, checkLoginPassword, checkNewName, checkNewPassword } from './rules.js';

export interface AuthenticationOptions {
  readonly storage: Ref<StorageMessage>;
  readonly log: Logger;
  readonly metrics?: Pick<Metrics, 'loginTime'>;
  readonly allowSignup: boolean;
  readonly authAttemptsPerMinute: number;
  readonly argon2MemoryKib: number;
}

/** A storm of refusals for one cause is one line of the log in this time. */
const WARNING_INTERVAL = 10_000;

export function startAuthentication(options: AuthenticationOptions): Actor<AuthenticationMessage> {
  return new Actor<AuthenticationMessage>('authentication', () => new Authentication(options));
}

/** Makes accounts and proves who a player is. Channels keep the sessions, so a crash ends none. */
class Authentication implements Behaviour<AuthenticationMessage> {
  readonly #hasher: Hasher;
  readonly #attempts: AttemptLimit;
  readonly #warned = new Map<string, number>();
  #pending = 0;
  #disposed = false;

  constructor(private readonly options: AuthenticationOptions) {
    this.#attempts = new AttemptLimit(options.authAttemptsPerMinute);
    this.#hasher = new Hasher(options.argon2MemoryKib, (err) =>
      options.log.error({ err }, 'A hashing thread failed'),
    );
  }

  receive(message: AuthenticationMessage): void {
    const { credentials } = message;
    switch (message.type) {
      case 'register':
        message.reply(this.#admit(credentials.address, () => this.#register(credentials)));
        break;
      case 'authenticate': {
        const stopTimer = this.options.metrics?.loginTime.startTimer();
        const attempt = this.#admit(credentials.address, () => this.#authenticate(credentials));
        message.reply(attempt.finally(stopTimer));
        break;
      }
      default:
        unreachable(message);
    }
  }

  dispose(): Promise<void> {
    this.#disposed = true;
    return this.#hasher.close();
  }

  async #register({ name, password }: Credentials): Promise<number> {
    const { storage, allowSignup, log } = this.options;
    if (!allowSignup) throw new Refusal('signup_closed');
    checkNewName(name);
    checkNewPassword(password);
    // This only spares a hash. Of two sign-ups at once, the unique index picks the winner.
    if (await storage.call({ type: 'find_account', name })) {
      throw new Refusal('duplicated_user_name');
    }
    const passwordHash = await this.#hasher.hash(password);
    const account = await storage.call({ type: 'create_account', name, passwordHash });
    log.debug({ account }, 'Account created');
    return account;
  }

  async #authenticate({ name, password }: Credentials): Promise<Account> {
    const { storage, allowSignup } = this.options;
    checkLoginName(name);
    checkLoginPassword(password);
    const account = await storage.call({ type: 'find_account', name });
    if (!account) {
      // Open sign-up tells anyone which names are taken, so there is nothing to hide.
      if (allowSignup) throw new Refusal('user_name_not_exists');
      await this.#hasher.hash(password);
      throw new Refusal('password_not_matched');
    }
    if (!(await this.#hasher.verify(password, account.passwordHash))) {
      throw new Refusal('password_not_matched');
    }
    if (account.banned) throw new Refusal('banned');
    return { id: account.id, name: account.name, revision: account.revision };
  }

  /** Runs an attempt if the limits allow. However it fails, it fails with a `Refusal`. */
  async #admit<T>(address: string, attempt: () => Promise<T>): Promise<T> {
    if (!this.#attempts.allow(address)) {
      const reason = `${address} is over AUTH_ATTEMPTS_PER_MINUTE`;
      throw this.#warn(new Refusal('too_many_attempts', reason));
    }
    if (this.#pending >= MAX_PENDING_HASHES) {
      throw this.#warn(new Refusal('server_busy', `${MAX_PENDING_HASHES} logins are waiting`));
    }
    this.#pending++;
    try {
      return await attempt();
    } catch (error) {
      throw this.#toRefusal(error);
    } finally {
      this.#pending--;
    }
  }

  #toRefusal(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    if (isFailure(error, 'duplicated_user_name')) return new Refusal('duplicated_user_name');
    // Storage that is slow or restarting is, to a player, a database that is down.
    const code = isFailure(error) ? 'database_unavailable' : 'server_error';
    return this.#warn(new Refusal(code, toError(error).message));
  }

  #warn(refusal: Refusal): Refusal {
    const { code, message } = refusal;
    const now = performance.now();
    if (!this.#disposed && now >= (this.#warned.get(code) ?? -Infinity) + WARNING_INTERVAL) {
      this.#warned.set(code, now);
      this.options.log.warn({ code }, `Refusing logins: ${message}`);
    }
    return refusal;
  }
}
