import { randomInt } from 'node:crypto';
import { Actor, type Behaviour, isFailure, unreachable } from '../actor/index.js';
import { type GuestMail, PATIENCE } from '../keeper/messages.js';
import { MAX_PACKET_BYTES, type Packet } from '../protocol/packet.js';
import { TokenBucket } from '../token-bucket.js';
import { GUEST_LIMITS as MAX } from './limits.js';
import { PacketWindow } from './packet-window.js';
import type { ListenerContext, Seat } from './seat.js';
import type { GuestConnection } from './transport.js';

const RETRY_DELAY = 250;
/** How long a guest whose channel has gone may wait for another. */
const TIME_TO_REJOIN = 30_000;

type Sender = Pick<Seat, 'channel' | 'node'>;
type GuestContext = Omit<ListenerContext, 'subscribe'>;

export type GuestListenerMessage =
  | ({ type: 'packet' } & Packet)
  | { type: 'closed' }
  | { type: 'mail'; from: Sender; mail: GuestMail }
  | { type: 'node_lost'; node: string };

export function startGuestListener(
  connection: GuestConnection,
  context: GuestContext,
): Actor<GuestListenerMessage> {
  const name = `guest listener ${context.line.connection}`;
  return new Actor<GuestListenerMessage>(
    name,
    (self) => new GuestListener(self, connection, context),
  );
}

/** Serves one guest: finds it a channel, and carries its packets there and back, within bounds. */
class GuestListener implements Behaviour<GuestListenerMessage> {
  /** Negative, so that it is no account's, and random, so that nodes need not agree on it. */
  readonly #guest = -randomInt(1, 2 ** 48);
  readonly #window = new PacketWindow();
  readonly #received = new TokenBucket(MAX.packetsPerSecond, MAX.packetBurst);
  readonly #sent = new TokenBucket(MAX.sentBytesPerSecond, MAX.sentBytesPerSecond);
  #seat: Omit<Seat, 'player' | 'name'> | undefined;
  #hungUp = false;
  #warned = false;

  constructor(
    private readonly self: Actor<GuestListenerMessage>,
    private readonly connection: GuestConnection,
    private readonly context: GuestContext,
  ) {}

  start(): void {
    this.self.watch(this.#findSeat(undefined, 0));
  }

  receive(message: GuestListenerMessage): void {
    switch (message.type) {
      case 'packet':
        this.#take(message);
        break;
      case 'closed':
        this.#hungUp = true;
        break;
      case 'mail':
        this.#open(message.from, message.mail);
        break;
      case 'node_lost':
        if (message.node === this.#seat?.node) this.#unseat(false);
        break;
      default:
        unreachable(message);
    }
    this.#forward();
  }

  dispose(): void {
    this.#release();
    this.connection.close();
  }

  #take({ bytes, id }: Packet): void {
    this.context.tally.bytesIn += bytes.length;
    if (bytes.length > MAX_PACKET_BYTES) this.#close('too_large');
    else if (!this.#received.take() || !this.#window.add(bytes, id)) this.#close('flooding');
  }

  /** What a guest sent before it hung up still reaches the game. */
  #forward(): void {
    const window = this.#window;
    const keeper = this.self.alive && this.#seat?.keeper;
    if (this.#hungUp && window.size === 0) this.self.exit();
    if (!keeper) return;
    for (let packet = window.launch(); packet; packet = window.launch()) {
      keeper.cast({ type: 'packet', guest: this.#guest, ...packet });
    }
  }

  #open({ channel, node }: Sender, mail: GuestMail): void {
    const current = channel === this.#seat?.channel && node === this.#seat.node;
    if (!current && mail.type !== 'seated') return;
    switch (mail.type) {
      case 'seated':
        // A placing that timed out may have gone through after all.
        if (this.#seat && !current) {
          this.#release();
          this.#window.settle();
        }
        this.#seat = { channel, node, keeper: this.context.keeper(channel, node) };
        break;
      case 'packet':
        this.#send(mail);
        break;
      case 'handled':
        this.#window.settle(mail.seq);
        break;
      case 'unseated':
        this.#unseat(mail.handedOver);
        break;
      case 'dismissed':
        this.self.exit();
        break;
      default:
        unreachable(mail);
    }
  }

  #send({ bytes, id }: Packet): void {
    const { connection } = this;
    if (this.#hungUp) return;
    if (bytes.length > connection.maxPacketBytes) {
      this.#drop('too_large', `${connection.protocol} carries ${connection.maxPacketBytes} bytes`);
    } else if (!this.#sent.take(bytes.length + MAX.packetOverhead)) {
      this.#drop('rate_limited', `a guest is sent ${MAX.sentBytesPerSecond} bytes a second`);
    } else {
      this.context.tally.bytesOut += bytes.length;
      connection.sendPacket(bytes, id);
      if (connection.buffered > MAX.unsentBytes) this.#close('too_slow');
    }
  }

  #drop(code: 'too_large' | 'rate_limited', limit: string): void {
    const { tally, log } = this.context;
    tally.refuse(code);
    if (!this.#warned) log.warn({ guest: this.#guest }, `Dropped a packet: ${limit} at most`);
    this.#warned = true;
  }

  /** Unless the keeper has handed over, the packets in flight may have run, and must not again. */
  #unseat(handedOver: boolean): void {
    const channel = this.#seat?.channel;
    this.#seat = undefined;
    if (handedOver) this.#window.recall();
    else this.#window.settle();
    this.self.watch(this.#findSeat(channel, TIME_TO_REJOIN));
  }

  /** The seat itself comes by mail, ahead of anything that the game sends. */
  async #findSeat(prefer: string | undefined, patience: number): Promise<void> {
    const { lobby, line } = this.context;
    const visitor = { guest: this.#guest, protocol: this.connection.protocol, line };
    const deadline = performance.now() + patience;
    while (!this.#seat) {
      try {
        return await lobby.call({ type: 'place_guest', visitor, prefer }, PATIENCE);
      } catch (error) {
        if (!isFailure(error)) throw error;
        if (performance.now() >= deadline) return this.#close(error.code, 'debug');
      }
      await this.self.sleep(RETRY_DELAY);
    }
  }

  #release(): void {
    this.#seat?.keeper.cast({ type: 'guest_gone', guest: this.#guest });
  }

  /** Finding no seat is logged quietly, since forged datagrams could fill the log with it. */
  #close(reason: string, level: 'info' | 'debug' = 'info'): void {
    if (!this.self.alive) return;
    const { tally, log } = this.context;
    tally.refuse(reason);
    log[level]({ address: this.connection.address, guest: this.#guest, reason }, 'Closed a guest');
    this.self.exit();
  }
}
