import { defineGame, PacketReader, PacketWriter } from 'tickwarden/game';
import { z } from 'zod';

export default defineGame({
  messages: {
    add: { input: z.number(), handle: (_channel, _player, n) => n + 2 },
  },
  // The same for UniNetworking and Unity Transport clients, as Unity's own sample has it.
  onPacket(_channel, guest, bytes, id) {
    const n = new PacketReader(bytes).uint();
    guest.sendPacket(new PacketWriter().uint(n + 2).bytes(), id);
  },
});
