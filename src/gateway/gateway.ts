import { Actor, Address, type Child, Supervisor, type SupervisorOptions } from '../actor/index.js';
import type { Line } from '../keeper/messages.js';
import type { Backend } from './context.js';
import { ExpressLane } from './express-lane.js';
import { type GuestListenerMessage, startGuestListener } from './guest-listener.js';
import { startListener } from './listener.js';
import { Switchboard, type SwitchboardMessage } from './switchboard.js';
import type { Connection, GuestConnection } from './transport.js';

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

  countRefusal(code: string): void {
    this.#switchboard?.tally.refuse(code);
  }

  /** Gives a connection its listener. Returns nothing, and closes it, if the gateway is stopping. */
  serve(connection: Connection): ExpressLane | undefined {
    const switchboard = this.#switchboard;
    if (!switchboard) {
      connection.close();
      return undefined;
    }
    const lane = new ExpressLane(connection, switchboard.tally);
    const listener = this.#supervise(connection, switchboard.listeners, (line) =>
      startListener(connection, lane, {
        ...this.backend,
        line,
        tally: switchboard.tally,
        subscribe: (seat) => switchboard.subscribe(line.connection, lane, seat),
      }),
    );
    return listener && lane;
  }

  serveGuest(connection: GuestConnection): Actor<GuestListenerMessage> | undefined {
    const switchboard = this.#switchboard;
    if (!switchboard) {
      connection.close();
      return undefined;
    }
    return this.#supervise(connection, switchboard.guests, (line) =>
      startGuestListener(connection, { ...this.backend, line, tally: switchboard.tally }),
    );
  }

  /** Starts a listener, and keeps it in `register` for as long as it runs. */
  #supervise<Listener extends Child>(
    connection: Connection | GuestConnection,
    register: Map<number, Listener>,
    create: (line: Line) => Listener,
  ): Listener | undefined {
    const number = ++this.#lastConnection;
    const start = (): Listener => {
      const listener = create({ gateway: this.id, connection: number });
      register.set(number, listener);
      void listener.exited.then(() => register.delete(number));
      return listener;
    };
    this.#listeners
      ?.add({ id: String(number), restart: 'temporary', start })
      .catch(() => connection.close());
    return register.get(number);
  }
}
