import { EventEmitter, once } from 'node:events';
import { Actor, Deferred, type Supervisor, toError } from './actor/index.js';
import { type Config, configure, loadConfig } from './config.js';
import type { Presence, PresenceMessage } from './gateway/context.js';
import type { Transport } from './gateway/transport.js';
import { gatewayThreads } from './gateway-threads/pool.js';
import { type ChannelInfo, PATIENCE } from './keeper/messages.js';
import { SingleNode } from './lobby/single-node.js';
import { createLogger, type Logger } from './log.js';
import { Parts } from './parts.js';
import { startTree } from './server.js';
import { configuredPorts, networkTransports, type Ports, probePorts } from './transports/ports.js';
import { socketProtocols } from './transports/protocols.js';
import { readCertificate } from './transports/tls.js';

/** Any setting, by its name in camel case, and what only code can give. */
export interface ServerOptions extends Partial<Config> {
  /** Further ways in, such as a `MemoryTransport`. */
  readonly transports?: readonly Transport[];
  /** `false` opens no port, the admin port included. */
  readonly listen?: boolean;
  /** `false` reads neither the environment nor `.env`. */
  readonly environment?: boolean;
  readonly logger?: Logger;
}

export interface ServerEvents {
  /** A player has logged in, or resumed. */
  connected: [player: Presence];
  /** Its connection has ended. After a retryable reason, or `connection_lost`, it may resume. */
  disconnected: [player: Presence, reason: Extract<PresenceMessage, { reason: unknown }>['reason']];
  /** The server is down: after `stop()`, or with the fault that it could not recover from. */
  stopped: [fault: Error | undefined];
}

export interface Server extends EventEmitter<ServerEvents> {
  readonly config: Config;
  /** Once it has started, a port that was set to 0 is the one that it got. */
  readonly ports: { readonly [Name in keyof Ports]: number };
  /** Resolves once players can connect. A server starts once. */
  start(): Promise<void>;
  /** Closes every connection, saves every channel, and rejects if something could not be saved. */
  stop(): Promise<void>;
  channels(): Promise<ChannelInfo[]>;
  /** Restarts a channel on the game's current code, with its players in it. */
  restartChannel(id: string): Promise<ChannelInfo>;
}

/** Throws if a setting is wrong. Nothing runs until `start()`. */
export function createServer(options: ServerOptions = {}): Server {
  return new TickwardenServer(options);
}

export class TickwardenServer extends EventEmitter<ServerEvents> implements Server {
  readonly config: Config;
  running: { readonly parts: Parts; readonly root: Supervisor } | undefined;
  readonly #ports: Ports;
  readonly #stopped = new Deferred<Error | undefined>();
  #starting: Promise<void> | undefined;
  #accepting = false;

  constructor(private readonly options: ServerOptions) {
    super();
    const { transports, listen, environment = true, logger, ...settings } = options;
    this.config = environment ? loadConfig(settings) : configure(settings);
    this.#ports = configuredPorts(this.config);
  }

  get ports(): Server['ports'] {
    const { tcp, http, admin, uninetworking, unityTransport } = this.#ports;
    return {
      tcp: tcp.number,
      http: http.number,
      admin: admin.number,
      ...(uninetworking && { uninetworking: uninetworking.number }),
      ...(unityTransport && { unityTransport: unityTransport.number }),
    };
  }

  start(): Promise<void> {
    this.#starting ??= this.#start();
    return this.#starting;
  }

  async stop(): Promise<void> {
    await this.#starting?.catch(() => {});
    if (!this.running) return;
    const wasRunning = this.#accepting;
    this.#accepting = false;
    this.running.root.stop();
    const fault = await this.#stopped.promise;
    if (fault && wasRunning) throw fault;
  }

  async channels(): Promise<ChannelInfo[]> {
    return this.#parts.lobby.call({ type: 'channels' }, PATIENCE);
  }

  async restartChannel(id: string): Promise<ChannelInfo> {
    return this.#parts.keeper(id).call({ type: 'restart' }, PATIENCE);
  }

  get #parts(): Parts {
    if (!this.running) throw new Error('The server has not been started');
    return this.running.parts;
  }

  async #start(): Promise<void> {
    const { listen = true, transports = [], logger } = this.options;
    const log = logger ?? (await createLogger(this.config.logLevel));
    readCertificate(this.config);
    // Before the database is touched: opening the channels would take them from a running server.
    if (listen) await probePorts(this.#ports);

    // A single server never loads Redis's client.
    const Directory = this.config.redisUrl
      ? (await import('./cluster/cluster.js')).Cluster
      : SingleNode;
    const aborter = new AbortController();
    const aborted = once(aborter.signal, 'abort');
    const abort = (reason: Error): void => aborter.abort(reason);
    const parts = new Parts(this.config, log, this.#relayPresence(log), abort, Directory);
    const threads = listen ? gatewayThreads(parts) : undefined;
    const protocols = threads?.protocols ?? socketProtocols(parts, parts.pacer);
    const context = { ...parts, accepting: () => this.#accepting, tree: () => root.describe() };
    const root: Supervisor = startTree(parts, {
      transports: [
        ...(listen ? networkTransports(this.#ports, protocols, parts) : []),
        ...transports,
      ],
      gatewayThreads: threads,
      admin: listen ? { port: this.#ports.admin, context } : undefined,
    });
    await root.started;
    this.running = { parts, root };
    this.#accepting = true;

    void aborted.then(() => root.stop());
    void root.exited.then((crash) => {
      const fault: Error | undefined = crash ?? aborter.signal.reason ?? parts.keepers.loss;
      this.#accepting = false;
      this.#stopped.resolve(fault);
      this.emit('stopped', fault);
    });
  }

  /** A throw in the embedder's handler is logged, and reaches no connection. */
  #relayPresence(log: Logger): Actor<PresenceMessage> {
    return new Actor<PresenceMessage>('presence', () => ({
      receive: (message) => {
        try {
          if (message.type === 'connected') this.emit('connected', message.player);
          else this.emit('disconnected', message.player, message.reason);
        } catch (error) {
          log.error({ err: toError(error) }, `A handler of "${message.type}" threw`);
        }
      },
    }));
  }
}
