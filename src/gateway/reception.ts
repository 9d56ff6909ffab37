import type { Logger } from '../log.js';
import type { Admission } from './admission.js';
import type { Gateway } from './gateway.js';
import type { Connection, GuestConnection, TransportHost } from './transport.js';

/** Past this many different reasons, refusals are only counted. */
const MAX_LOGGED_REASONS = 1024;

/** What all of a thread's transports share. Each acceptor adds a `fail` of its own. */
export type Reception = Omit<TransportHost, 'fail'>;

/** Lets through to the gateway only the connections that get a place, and holds it until they end. */
export function reception(admission: Admission, gateway: Gateway, log: Logger): Reception {
  const logged = new Set<string>();

  function admit(connection: Connection | GuestConnection): (() => void) | undefined {
    const leave = admission.enter(connection.address);
    if (leave) return leave;
    gateway.countRefusal('too_many_connections');
    connection.close();
    return undefined;
  }

  return {
    accept(connection) {
      const leave = admit(connection);
      const lane = leave && gateway.serve(connection);
      if (lane) lane.onClosed = leave;
      else leave?.();
      return lane;
    },

    acceptGuest(connection) {
      const leave = admit(connection);
      const listener = leave && gateway.serveGuest(connection);
      if (!leave || !listener) {
        leave?.();
        return undefined;
      }
      return {
        packet: (bytes, id) => listener.cast({ type: 'packet', bytes, id }),
        closed() {
          // Its listener holds packets until the game has had them, and its place for as long.
          void listener.exited.then(leave);
          listener.cast({ type: 'closed' });
        },
      };
    },

    reportRefusal({ code, reason, address }) {
      gateway.countRefusal(code);
      if (logged.has(reason) || logged.size >= MAX_LOGGED_REASONS) return;
      logged.add(reason);
      log.warn({ address, reason }, 'Refused a client');
    },
  };
}
