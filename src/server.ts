import { type Child, Supervisor, type SupervisorOptions } from './actor/index.js';
import { startAdmin } from './admin/admin.js';
import type { AdminContext } from './admin/context.js';
import { startAuthentication } from './auth/authentication.js';
import { startTicker } from './clock.js';
import { startAcceptorPool } from './gateway/acceptor-pool.js';
import { reception } from './gateway/reception.js';
import type { Transport } from './gateway/transport.js';
import type { GatewayThreads } from './gateway-threads/pool.js';
import { startLobby } from './lobby/lobby.js';
import type { Parts } from './parts.js';
import { startStorage } from './storage/index.js';
import type { Port } from './transports/port.js';

export interface Doors {
  readonly transports: readonly Transport[];
  readonly gatewayThreads: GatewayThreads | undefined;
  readonly admin: { readonly port: Port; readonly context: AdminContext } | undefined;
}

/** The supervision tree. Children start from top to bottom, and stop from bottom to top. */
export function startTree(parts: Parts, { transports, gatewayThreads, admin }: Doors): Supervisor {
  const { config, log, metrics, storage, threads, keepers, directory, gateway } = parts;
  const host = reception(parts.admission, gateway, log);

  return supervise('root', 'one_for_one', {
    storage: () => parts.storageAddress.bind(startStorage(config)),
    authentication: () =>
      parts.authentication.bind(startAuthentication({ ...config, storage, log, metrics })),
    cluster: directory.join?.bind(directory),
    channels: () =>
      supervise('channels', 'rest_for_one', {
        threads: () => threads.start(),
        clock: () => startTicker(parts, (tick) => keepers.castAll({ type: 'tick', tick })),
        keepers: () => keepers.start(parts, parts.onCrash('keepers')),
        directory: () => directory.start(),
        lobby: () => parts.lobby.bind(startLobby(directory, storage)),
      }),
    gateway: () =>
      supervise('gateway', 'rest_for_one', {
        switchboard: () => gateway.startSwitchboard(),
        listeners: () => gateway.startListeners(parts.onCrash('listeners')),
        'gateway threads':
          gatewayThreads && (() => gatewayThreads.start(parts.onCrash('gateway threads'))),
        acceptors: () => startAcceptorPool(transports, host, parts.onCrash('acceptor pool')),
      }),
    admin: admin && (() => startAdmin(admin.context, admin.port)),
  });

  function supervise(
    name: string,
    strategy: SupervisorOptions['strategy'],
    children: Record<string, (() => Child) | undefined>,
  ): Supervisor {
    const specs = Object.entries(children).flatMap(([id, start]) => (start ? [{ id, start }] : []));
    return new Supervisor(name, specs, { strategy, onCrash: parts.onCrash(name) });
  }
}
