import { Deferred, Failure, unreachable } from '../actor/index.js';
import type { GuestNews } from '../channel/messages.js';
import type { Packet } from '../protocol/packet.js';
import { Refusal } from '../refusal.js';
import type { KeeperContext } from './context.js';
import type { Ledger } from './ledger.js';
import { type GuestMail, type GuestMessage, isAt, type Line, type Visitor } from './messages.js';

class Entry {
  stage: 'arriving' | 'staying' | 'leaving' = 'arriving';
  readonly arrived = new Deferred();
  readonly left = new Deferred();

  constructor(
    readonly id: number,
    /** Undefined once its listener is gone, or has been told to go. */
    public line: Line | undefined,
  ) {}
}

/** A channel's guests. They have nothing in the database, so coming and going takes only a tick. */
export class GuestBook {
  readonly #entries = new Map<number, Entry>();
  /** By gateway. */
  readonly #mail = new Map<string, [connection: number, mail: GuestMail][]>();

  constructor(
    private readonly context: KeeperContext,
    private readonly ledger: Ledger,
  ) {}

  get size(): number {
    return this.#entries.size;
  }

  nameOf(guest: number): string | undefined {
    return this.#entries.has(guest) ? `guest ${guest}` : undefined;
  }

  async admit({ guest, protocol, line }: Visitor): Promise<void> {
    const stale = this.#entries.get(guest);
    if (stale) {
      // Its listener took this node for lost. It can come in again once the game has seen it leave.
      this.#expel(stale);
      throw new Refusal('server_busy');
    }
    if (this.size >= this.context.config.channelCapacity) throw new Refusal('channel_full');
    const entry = new Entry(guest, line);
    this.#entries.set(guest, entry);
    this.ledger.inbox.pushGuest({ type: 'join', guest, protocol });
    await entry.arrived.promise;
  }

  receive(message: GuestMessage): void {
    const entry = this.#entries.get(message.guest);
    if (!entry) return;
    if (message.type === 'guest_gone') this.#expel(entry);
    else if (entry.stage === 'staying') this.ledger.inbox.pushGuest(message);
  }

  /** Does what a committed tick has asked for. */
  carryOut(guest: number, news: GuestNews): void {
    const entry = this.#entries.get(guest);
    if (!entry) return;
    switch (news.type) {
      case 'joined':
        if (entry.stage === 'arriving') entry.stage = 'staying';
        this.#send(entry, { type: 'seated', guest });
        entry.arrived.resolve();
        break;
      case 'join_refused':
        entry.arrived.reject(new Failure(news.code));
        this.#forget(entry);
        break;
      case 'packet':
      case 'handled':
        this.#send(entry, news);
        break;
      case 'refused':
        this.context.metrics.countRefusal(news.code);
        break;
      case 'close':
        this.dismiss(guest);
        break;
      case 'left':
        this.#send(entry, { type: 'unseated', handedOver: true });
        this.#forget(entry);
        break;
      default:
        unreachable(news);
    }
  }

  broadcast(packet: Packet): void {
    const mail = { type: 'packet', ...packet } as const;
    for (const entry of this.#entries.values()) {
      if (entry.stage !== 'arriving') this.#send(entry, mail);
    }
  }

  /** Closes the guest's connection. Returns whether it still had one. */
  dismiss(guest: number): boolean {
    const entry = this.#entries.get(guest);
    if (!entry?.line) return false;
    this.#send(entry, { type: 'dismissed' });
    this.#expel(entry);
    return true;
  }

  onGatewayDown(gateway: string): void {
    for (const entry of this.#entries.values()) if (isAt(entry.line, gateway)) this.#expel(entry);
  }

  /** Resolves once all have left. Their listeners then look for another seat. */
  async evacuate(): Promise<void> {
    const leave = async (entry: Entry): Promise<void> => {
      await entry.arrived.promise.catch(() => {});
      if (entry.stage === 'staying')
        this.ledger.inbox.pushGuest({ type: 'leave', guest: entry.id });
      entry.stage = 'leaving';
      await entry.left.promise;
    };
    await Promise.all(Array.from(this.#entries.values(), leave));
  }

  announceLoss(): void {
    const mail = { type: 'unseated', handedOver: false } as const;
    for (const entry of this.#entries.values()) this.#send(entry, mail);
    this.#flush();
  }

  #expel(entry: Entry): void {
    if (!entry.line) return;
    entry.line = undefined;
    entry.stage = 'leaving';
    this.ledger.inbox.pushGuest({ type: 'expel', guest: entry.id });
  }

  #forget(entry: Entry): void {
    this.#entries.delete(entry.id);
    entry.left.resolve();
  }

  #send({ line }: Entry, mail: GuestMail): void {
    if (!line) return;
    // Once the keeper is idle, or the listeners' answers would all pile up in its mailbox.
    if (this.#mail.size === 0) queueMicrotask(() => this.#flush());
    const waiting = this.#mail.get(line.gateway) ?? [];
    this.#mail.set(line.gateway, waiting);
    waiting.push([line.connection, mail]);
  }

  #flush(): void {
    const { directory, channel, node } = this.context;
    const gateways = [...this.#mail];
    this.#mail.clear();
    for (const [id, mail] of gateways) {
      directory.gateway(id)?.cast({ type: 'deliver_to_guests', channel, node, mail });
    }
  }
}
