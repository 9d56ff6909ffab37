import { Actor, Address, Supervisor, type SupervisorOptions } from '../actor/index.js';
import type { Backend } from './context.js';
import { startListener } from './listener.js';
import type { Seat } from './seat.js';
import { Switchboard, type SwitchboardMessage } from './switchboard.js';
import type { Connection, Receiver } from './transport.js';

/** The listeners of one thread, and the switchboard through which channels reach them. */
export class Gateway {
  readonly address: Address<SwitchboardMessage>;
  #switchboard: Switchboard | undefined;
  #listeners: Supervisor | undefined;
  #lastConnection = 0;

  constructor(
    readonly id: string,
    private readonly backend: Backend,
  ) {
    this.address = new Address(`gateway ${id}`);
  }

  startSwitchboard(): Actor<SwitchboardMessage> {
    const create = (self: Actor<SwitchboardMessage>): Switchboard => {
      this.#switchboard = new Switchboard(self, this.id, this.backend);
      return this.#switchboard;
    };
    return this.address.bind(new Actor('switchboard', create));
  }

  startListeners(onCrash: SupervisorOptions['onCrash']): Supervisor {
    this.#listeners = new Supervisor('listeners', [], { concurrent: true, onCrash });
    return this.#listeners;
  }

  refuse(connection: Connection): void {
    this.#switchboard?.tally.refuse('too_many_connections');
    connection.close();
  }

  /** Gives a connection its listener. Returns nothing, and closes it, if the gateway is stopping. */
  serve(connection: Connection): Receiver | undefined {
    const switchboard = this.#switchboard;
    const number = ++this.#lastConnection;
    if (!switchboard) return void connection.close();
    const context = {
      ...this.backend,
      line: { gateway: this.id, connection: number },
      tally: switchboard.tally,
      subscribe: (seat: Seat | undefined) => switchboard.subscribe(number, seat),
    };
    const start = () => {
      const listener = startListener(connection, context);
      switchboard.listeners.set(number, listener);
      void listener.exited.then(() => switchboard.listeners.delete(number));
      return listener;
    };
    this.#listeners
      ?.add({ id: String(number), restart: 'temporary', start })
      .catch(() => connection.close());
    const listener = switchboard.listeners.get(number);
    return (
      listener && {
        data: (bytes, endOfMessage = false) => listener.cast({ type: 'data', bytes, endOfMessage }),
        closed: () => listener.cast({ type: 'closed' }),
      }
    );
  }
}
