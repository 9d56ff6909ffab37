import { randomBytes } from 'node:crypto';
import { Address, type Ref, type SupervisorOptions } from './actor/index.js';
import type { AdminContext } from './admin/context.js';
import type { AuthenticationMessage } from './auth/messages.js';
import { Clock } from './clock.js';
import type { Config } from './config.js';
import { Admission, newCounts } from './gateway/admission.js';
import type { Backend, PresenceMessage } from './gateway/context.js';
import { Gateway } from './gateway/gateway.js';
import { Gateways } from './gateway/gateways.js';
import type { Services } from './keeper/context.js';
import { ThreadPool } from './keeper/thread-pool.js';
import type { Channels, NodeParts } from './lobby/channels.js';
import { Keepers } from './lobby/keepers.js';
import type { LobbyMessage } from './lobby/messages.js';
import type { Logger } from './log.js';
import { Metrics } from './metrics.js';
import type { StorageMessage } from './storage/messages.js';
import { WatchedStorage } from './storage/watched.js';
import { ReadPacer } from './transports/read-pacer.js';

/** What outlives any actor of one server: their addresses, and the things that they share. */
export class Parts implements Services, Backend {
  /** The main thread's. */
  readonly pacer = new ReadPacer();
  readonly metrics = new Metrics(this.pacer);
  readonly storageAddress = new Address<StorageMessage>('storage');
  readonly authentication = new Address<AuthenticationMessage>('authentication');
  readonly lobby = new Address<LobbyMessage>('lobby');
  readonly keepers = new Keepers();
  readonly node: string;
  readonly clock: Clock;
  readonly storage: WatchedStorage;
  readonly threads: ThreadPool;
  readonly admission: Admission;
  readonly gateways: Gateways;
  /** The main thread's. */
  readonly gateway: Gateway;
  readonly directory: Channels;

  constructor(
    readonly config: Config,
    readonly log: Logger,
    readonly presence: Ref<PresenceMessage>,
    readonly abort: NodeParts['abort'],
    Directory: new (parts: NodeParts) => Channels,
  ) {
    this.node = `${config.nodeName}#${randomBytes(4).toString('hex')}`;
    this.clock = new Clock(config.timeStep);
    this.storage = new WatchedStorage(this.storageAddress, log);
    this.threads = new ThreadPool(config, log, this.metrics);
    this.admission = new Admission(config, log, newCounts(1 + config.acceptorThreads));
    this.gateways = new Gateways(this.node);
    this.gateway = new Gateway(this.gateways.newId(), this);
    this.gateways.set(this.gateway.id, this.gateway.address);
    this.directory = new Directory(this);
  }

  readonly keeper: Backend['keeper'] = (channel, node) => this.directory.keeper(channel, node);

  readonly connections: AdminContext['connections'] = () => this.admission.count;

  readonly collectTraffic: AdminContext['collectTraffic'] = async () => {
    const asked = [...this.gateways.values()].map((gateway) =>
      gateway.call({ type: 'take_traffic' }),
    );
    for (const answer of await Promise.allSettled(asked)) {
      if (answer.status === 'rejected') continue;
      const { bytesIn, bytesOut, refusals } = answer.value;
      this.metrics.bytes.inc({ direction: 'in' }, bytesIn);
      this.metrics.bytes.inc({ direction: 'out' }, bytesOut);
      for (const [code, count] of refusals) this.metrics.countRefusal(code, count);
    }
  };

  onCrash(supervisor: string): NonNullable<SupervisorOptions['onCrash']> {
    this.metrics.actorCrashes.inc({ supervisor }, 0);
    return (actor, reason) => {
      this.log.error({ supervisor, actor, err: reason }, 'An actor crashed');
      this.metrics.actorCrashes.inc({ supervisor });
    };
  }
}
