import { Actor, Supervisor, type SupervisorOptions } from '../actor/index.js';
import type { Admission } from './admission.js';
import type { Gateway } from './gateway.js';
import type { Transport, TransportHost } from './transport.js';

/** One acceptor for each transport, all under one limit. */
export function startAcceptorPool(
  transports: readonly Transport[],
  accept: TransportHost['accept'],
  onCrash: SupervisorOptions['onCrash'],
): Supervisor {
  const acceptors = transports.map((transport) => ({
    id: transport.name,
    start: () => startAcceptor(transport, accept),
  }));
  return new Supervisor('acceptor pool', acceptors, { onCrash });
}

/** Keeps a transport listening. Its connections belong to their listeners, and outlive it. */
function startAcceptor(transport: Transport, accept: TransportHost['accept']): Actor<never> {
  return new Actor<never>(`${transport.name} acceptor`, (self) => ({
    start: () => transport.listen({ accept, fail: (error) => self.kill(error) }),
    receive() {},
    dispose: () => transport.close(),
  }));
}

/** Lets through to the gateway only the connections that get a place, and holds it until they close. */
export function admitting(admission: Admission, gateway: Gateway): TransportHost['accept'] {
  return (connection) => {
    const leave = admission.enter(connection.address);
    if (!leave) return void gateway.refuse(connection);
    const receiver = gateway.serve(connection);
    if (!receiver) return void leave();
    return {
      data: receiver.data,
      closed() {
        leave();
        receiver.closed();
      },
    };
  };
}
