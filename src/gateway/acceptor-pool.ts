import { Actor, Supervisor, type SupervisorOptions } from '../actor/index.js';
import type { Reception } from './reception.js';
import type { Transport } from './transport.js';

/** One acceptor for each transport, all under one limit. */
export function startAcceptorPool(
  transports: readonly Transport[],
  reception: Reception,
  onCrash: SupervisorOptions['onCrash'],
): Supervisor {
  const acceptors = transports.map((transport) => ({
    id: transport.name,
    start: () => startAcceptor(transport, reception),
  }));
  return new Supervisor('acceptor pool', acceptors, { onCrash });
}

/** Keeps a transport listening. Its connections belong to their listeners, and outlive it. */
function startAcceptor(transport: Transport, reception: Reception): Actor<never> {
  return new Actor<never>(`${transport.name} acceptor`, (self) => ({
    start: () => transport.listen({ ...reception, fail: (error) => self.kill(error) }),
    receive() {},
    dispose: () => transport.close(),
  }));
}
