import { defineGame } from 'tickwarden/game';
import { z } from 'zod';

/** A game that describes neither its events nor its player data. */
export default defineGame({
  state: () => ({ coins: 0 }),
  onJoin(_channel, player) {
    player.data.coins = (player.data.coins ?? 0) + 1;
  },
  onLeave(_channel, _player) {},
  onTick(_channel) {},
  onUpdate(_channel, _player, _entity) {
    return true;
  },
  messages: {
    add: { input: z.number(), handle: (_channel, _player, n) => n + 2 },
    collect: {
      cooldown: 600,
      durable: true,
      handle(channel, player) {
        channel.broadcast('collected', { by: player.name });
        return ++channel.state.coins;
      },
    },
  },
});
