import type { CallOf, Ref, ResultOf } from '../actor/index.js';
import { Actor, type Behaviour, Failure, isFailure, Turns, unreachable } from '../actor/index.js';
import type { ChannelInfo, KeeperMessage, PlayerInfo } from '../keeper/messages.js';
import { PATIENCE } from '../keeper/messages.js';
import { Refusal } from '../refusal.js';
import type { StorageMessage } from '../storage/messages.js';
import { nameKey } from '../storage/names.js';
import { CHANNEL_ID } from './channel-ids.js';
import type { Channels } from './channels.js';
import type { LobbyMessage } from './messages.js';
import { Placement } from './placement.js';

/** Bans and new passwords are written straight to the database, by a CLI that may be anywhere. */
const REVOCATION_POLL = 1000;
const RETRY_DELAY = 50;

export function startLobby(channels: Channels, storage: Ref<StorageMessage>): Actor<LobbyMessage> {
  return new Actor<LobbyMessage>('lobby', (self) => new Lobby(self, channels, storage));
}

/** Holds nothing but work in progress, so its crash costs only the calls that it was answering. */
class Lobby implements Behaviour<LobbyMessage> {
  readonly #placement: Placement;
  /** Two channels that were stopped at once would each count on the other to take its players. */
  readonly #changes = new Turns();

  constructor(
    private readonly self: Actor<LobbyMessage>,
    private readonly channels: Channels,
    private readonly storage: Ref<StorageMessage>,
  ) {
    this.#placement = new Placement(channels, storage);
    // The poll also finds out, within a second, that the database has gone or come back.
    self.every(REVOCATION_POLL, () =>
      this.#enforceRevocations().catch((error) => {
        if (!isFailure(error)) throw error;
      }),
    );
  }

  receive(message: LobbyMessage): void {
    switch (message.type) {
      case 'place':
        message.reply(this.#placement.place(message.login));
        break;
      case 'place_guest':
        message.reply(this.#placement.placeGuest(message.visitor, message.prefer));
        break;
      case 'resume':
        message.reply(this.#placement.resume(message.resumption));
        break;
      case 'rejoin':
        message.reply(this.#placement.rejoin(message.rejoining));
        break;
      case 'end_session':
        this.self.watch(this.#endSession(message));
        break;
      case 'channels':
        message.reply(this.#askAll({ type: 'describe' }));
        break;
      case 'players':
        message.reply(this.#players());
        break;
      case 'kick':
        message.reply(this.#kick(message.name, message.message));
        break;
      case 'enforce_revocations':
        message.reply(this.#enforceRevocations());
        break;
      case 'create_channel':
        message.reply(this.#changes.take(() => this.#create(message.channel)));
        break;
      case 'stop_channel':
        message.reply(this.#changes.take(() => this.#stop(message.channel)));
        break;
      case 'notice':
      case 'gateway_down':
        for (const id of this.channels.channels()) this.channels.keeper(id).cast(message);
        break;
      default:
        unreachable(message);
    }
  }

  async #endSession(message: Extract<LobbyMessage, { type: 'end_session' }>): Promise<void> {
    const { channel, player, line } = message;
    const dismissal = { type: 'dismiss', player, reason: 'logout', line } as const;
    for (const deadline = performance.now() + PATIENCE; performance.now() < deadline; ) {
      try {
        await this.channels.keeper(channel).call(dismissal);
        return;
      } catch (error) {
        if (!isFailure(error)) throw error;
        if (error.code === 'channel_not_found') return;
      }
      await this.self.sleep(RETRY_DELAY);
    }
  }

  async #players(): Promise<PlayerInfo[]> {
    return (await this.#askAll({ type: 'players' })).flat();
  }

  async #kick(name: string, message: string | undefined): Promise<boolean> {
    const found = (await this.#players()).find((player) => nameKey(player.name) === nameKey(name));
    if (!found) return false;
    const dismissal = { type: 'dismiss', player: found.id, reason: 'kicked', message } as const;
    return (await this.#askAll(dismissal)).includes(true);
  }

  async #enforceRevocations(): Promise<void> {
    const revocations = await this.storage.call({ type: 'revocations' });
    await Promise.allSettled(
      revocations.map(({ account: player, channel, reason }) =>
        this.channels.keeper(channel).call({ type: 'dismiss', player, reason }),
      ),
    );
  }

  async #create(channel: string): Promise<ChannelInfo> {
    if (!CHANNEL_ID.test(channel)) {
      throw new Refusal('bad_request', 'A channel id is 1 to 32 of a-z, 0-9, _ and -');
    }
    if (this.channels.channels().includes(channel)) {
      throw new Failure('channel_exists', `Channel ${channel} exists already`);
    }
    await this.storage.call({ type: 'choose_channel', choice: { channel, wanted: true } });
    await this.channels.applyChoices();
    return this.channels.keeper(channel).call({ type: 'describe' }, PATIENCE);
  }

  async #stop(channel: string): Promise<void> {
    const keeper = this.channels.keeper(channel);
    const { players } = await keeper.call({ type: 'describe' });
    const others = (await this.#askAll({ type: 'describe' })).filter(
      ({ id, status }) => id !== channel && status === 'running',
    );
    const room = others.reduce((sum, other) => sum + other.capacity - other.players, 0);
    if (others.length === 0 || room < players) {
      const reason = `No other running channel has room for the players of channel ${channel}`;
      throw new Refusal('server_full', `${reason}: create one first`);
    }
    // First, so that nothing has happened if the database is down.
    await this.storage.call({ type: 'choose_channel', choice: { channel, wanted: false } });
    await keeper.call({ type: 'evacuate', to: others.map(({ id }) => id) }, PATIENCE);
    await this.channels.applyChoices();
  }

  /** The answers of the channels that can give one. */
  async #askAll<C extends CallOf<KeeperMessage>>(
    message: C,
  ): Promise<ResultOf<KeeperMessage, C['type']>[]> {
    const { channels } = this;
    const answers = await Promise.allSettled(
      channels.channels().map((id) => channels.keeper(id).call(message)),
    );
    return answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
  }
}
