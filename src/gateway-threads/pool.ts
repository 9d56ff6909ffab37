import { Socket } from 'node:net';
import { Actor, type Child, Supervisor, type SupervisorOptions, Thread } from '../actor/index.js';
import type { Admission } from '../gateway/admission.js';
import type { Backend, Presence, PresenceMessage } from '../gateway/context.js';
import type { Gateways } from '../gateway/gateways.js';
import { type AnyRef, type Destination, deliver } from '../remote/parcel.js';
import type { Protocols } from '../transports/protocols.js';
import type { SocketProtocol } from '../transports/socket-transport.js';
import type { GatewayThreadData, GatewayThreadMessage, GatewayThreadReport } from './messages.js';

type GatewayThread = Thread<GatewayThreadMessage, GatewayThreadReport>;

export interface PoolParts extends Backend {
  readonly admission: Admission;
  readonly gateways: Gateways;
}

/** The threads that the settings ask for, if they ask for any and this Node can feed them. */
export function gatewayThreads(parts: PoolParts): GatewayThreads | undefined {
  if (parts.config.acceptorThreads === 0) return undefined;
  if (canTransferSockets()) return new GatewayThreads(parts);
  parts.log.warn(
    `Node ${process.versions.node} cannot pass sockets between threads, so ACCEPTOR_THREADS has no effect and connections stay on the main thread. Node 24.21 can`,
  );
  return undefined;
}

/** A Node that can transfer sockets refuses an unconnected one for its state, and not its kind. */
export function canTransferSockets(): boolean {
  const socket = new Socket();
  try {
    structuredClone(socket, { transfer: [socket as never] });
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_WORKER_HANDLE_NOT_TRANSFERABLE';
  }
}

/**
 * ACCEPTOR_THREADS gateways, each on a thread of its own. The acceptors stay on the main thread and
 * deal out the sockets, since a listening socket that threads share aborts the process with them.
 */
export class GatewayThreads {
  /** In the order of their next turn. */
  readonly #running = new Set<GatewayThread>();

  constructor(private readonly parts: PoolParts) {}

  start(onCrash: SupervisorOptions['onCrash']): Supervisor {
    const threads = Array.from({ length: this.parts.config.acceptorThreads }, (_, index) => ({
      id: `gateway ${index + 1}`,
      start: () => this.#start(index + 1),
    }));
    return new Supervisor('gateway threads', threads, { concurrent: true, onCrash });
  }

  get protocols(): Protocols {
    const dealing =
      (protocol: keyof Protocols): SocketProtocol =>
      () =>
      (socket) =>
        this.#deal(protocol, socket);
    return { tcp: dealing('tcp'), websocket: dealing('websocket') };
  }

  #deal(protocol: keyof Protocols, socket: Socket): void {
    const [thread] = this.#running;
    if (!thread) {
      socket.destroy();
      return;
    }
    this.#running.delete(thread);
    this.#running.add(thread);
    thread.transfer({ type: 'socket', protocol, socket }, socket);
  }

  #start(row: number): Child {
    const { config, log, clock, admission, gateways, lobby, presence } = this.parts;
    const id = gateways.newId();
    const present = new Map<number, Presence>();
    const data: GatewayThreadData = {
      id,
      config,
      logLevel: log.level,
      clock: clock.buffer,
      admission: { buffer: admission.buffer, row },
    };
    const watchedPresence = new Actor<PresenceMessage>('presence', () => ({
      receive(message) {
        const { player, connection } = message;
        if (message.type === 'connected') present.set(connection, player);
        else present.delete(connection);
        presence.cast(message);
      },
    }));
    const parent = new Actor<GatewayThreadReport>('gateway reports', () => ({
      receive: (report) => {
        if (report.type === 'log') this.#log(report.line);
        else deliver(report, (to) => (to.type === 'presence' ? watchedPresence : this.#find(to)));
      },
    }));
    const module = new URL('./worker.js', import.meta.url);
    const thread = new Thread<GatewayThreadMessage, GatewayThreadReport>(`gateway ${row}`, {
      module,
      data,
      parent,
    });
    this.#running.add(thread);
    gateways.set(id, thread);

    void thread.exited.then(() => {
      this.#running.delete(thread);
      gateways.delete(id);
      admission.clear(row);
      lobby.cast({ type: 'gateway_down', gateway: id });
      for (const [connection, player] of present) {
        presence.cast({ type: 'disconnected', connection, player, reason: 'server_error' });
      }
    });
    return thread;
  }

  #find(to: Destination): AnyRef {
    const { authentication, lobby, keeper } = this.parts;
    if (to.type === 'keeper') return keeper(to.channel, to.node);
    return to.type === 'lobby' ? lobby : authentication;
  }

  #log(line: string): void {
    const { log } = this.parts;
    const { level, msg, ...fields } = JSON.parse(line);
    log[log.levels.labels[level] as 'info'](fields, '%s', msg);
  }
}
