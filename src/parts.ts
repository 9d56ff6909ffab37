import { Address, type Ref, type SupervisorOptions } from './actor/index.js';
import type { AdminContext } from './admin/context.js';
import type { AuthenticationMessage } from './auth/messages.js';
import { Clock } from './clock.js';
import type { Config } from './config.js';
import { Admission } from './gateway/admission.js';
import type { Backend, PresenceMessage } from './gateway/context.js';
import { Gateway } from './gateway/gateway.js';
import type { Services } from './keeper/context.js';
import { ThreadPool } from './keeper/thread-pool.js';
import { LocalChannels } from './lobby/local-channels.js';
import type { LobbyMessage } from './lobby/messages.js';
import type { Logger } from './log.js';
import { Metrics } from './metrics.js';
import type { StorageMessage } from './storage/messages.js';
import { WatchedStorage } from './storage/watched.js';

/** What outlives any actor of one server: their addresses, and the things that they share. */
export class Parts implements Services, Backend {
  readonly metrics = new Metrics();
  readonly storageAddress = new Address<StorageMessage>('storage');
  readonly authentication = new Address<AuthenticationMessage>('authentication');
  readonly lobby = new Address<LobbyMessage>('lobby');
  readonly directory = new LocalChannels();
  readonly clock: Clock;
  readonly storage: WatchedStorage;
  readonly threads: ThreadPool;
  readonly admission: Admission;
  readonly gateway: Gateway;

  constructor(
    readonly config: Config,
    readonly log: Logger,
    readonly presence: Ref<PresenceMessage>,
  ) {
    this.clock = new Clock(config.timeStep);
    this.storage = new WatchedStorage(this.storageAddress, log);
    this.threads = new ThreadPool(config, log, this.metrics);
    this.admission = new Admission(config, log, () =>
      this.metrics.countRefusal('too_many_connections'),
    );
    this.gateway = new Gateway(config.nodeName, this);
    this.directory.gateways.set(this.gateway.id, this.gateway.address);
  }

  readonly keeper: Backend['keeper'] = (channel) => this.directory.keeper(channel);

  readonly connections: AdminContext['connections'] = () => this.admission.count;

  readonly collectTraffic: AdminContext['collectTraffic'] = async () => {
    const { bytesIn, bytesOut, refusals } = await this.gateway.address.call({
      type: 'take_traffic',
    });
    this.metrics.bytes.inc({ direction: 'in' }, bytesIn);
    this.metrics.bytes.inc({ direction: 'out' }, bytesOut);
    for (const [code, count] of refusals) this.metrics.countRefusal(code, count);
  };

  onCrash(supervisor: string): NonNullable<SupervisorOptions['onCrash']> {
    return (actor, reason) => {
      this.log.error({ supervisor, actor, err: reason }, 'An actor crashed');
      this.metrics.actorCrashes.inc({ supervisor });
    };
  }
}
