import { type Client, connect } from '../../client/browser.js';
import { Avatar } from './avatar.js';
import { Journal } from './journal.js';
import { Messages } from './messages.js';
import { explainEnd, messageOf } from './words.js';

/** One stay on the server, from logging in until the client closes. */
export class Visit {
  readonly journal = new Journal();
  readonly messages: Messages;
  readonly avatar: Avatar;
  /** Resolves with what to tell the visitor, if anything. */
  readonly ended: Promise<string | undefined>;

  static async begin(name: string, password: string, signUp: boolean): Promise<Visit> {
    // The page's own address is the one that is known to lead here, through TLS and any proxy.
    const client = await connect(location.origin.replace(/^http/, 'ws') + location.pathname);
    const visit = new Visit(client);
    try {
      if (signUp) await client.register(name, password);
      await client.logIn(name, password);
      await visit.avatar.spawn();
      return visit;
    } catch (error) {
      void client.logOut();
      throw error;
    }
  }

  private constructor(readonly client: Client) {
    this.messages = new Messages(client, this.journal);
    this.avatar = new Avatar(client, this.journal);
    this.#keepJournal();
    // Or a closed tab would leave its avatar standing until the session's grace is over.
    const leave = (): void => void client.logOut();
    addEventListener('pagehide', leave);
    this.ended = new Promise((resolve) =>
      client.on('state', (state, why) => {
        if (state !== 'closed') return;
        removeEventListener('pagehide', leave);
        resolve(why && explainEnd(why));
      }),
    );
  }

  async joinChannel(id: string): Promise<void> {
    await this.client
      .joinChannel(id)
      .catch((error) => this.journal.add('error', `Channel ${id}`, messageOf(error)));
  }

  #keepJournal(): void {
    const { client, journal } = this;
    client.on('event', (name, data) => journal.add('event', name, JSON.stringify(data)));
    client.on('notice', (text) => journal.add('notice', '', text));
    client.on('channel', ({ id, status }) =>
      status === 'running'
        ? journal.add('info', `You are in channel ${id}`)
        : journal.add('error', `Channel ${id} has failed`),
    );
    client.on('state', (state, why) =>
      journal.add('info', state === 'connected' ? 'Resumed' : 'Disconnected', why?.reason),
    );
    client.on('moveFailed', (code) => journal.add('error', 'The game could not move you', code));
    client.on('eventsMissed', () => journal.add('error', 'Some events were missed'));
    client.on('error', (error) => journal.add('error', '', messageOf(error)));
  }
}
