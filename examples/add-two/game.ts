import { defineGame } from 'tickwarden/game';
import { z } from 'zod';

export default defineGame({
  messages: {
    add: { input: z.number(), handle: (_channel, _player, n) => n + 2 },
  },
});
