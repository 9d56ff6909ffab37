import { expect, test } from 'vitest';
import { PacketReader, PacketWriter } from '#src/game/index';
import { testChannel } from '#src/testing/index';

const text = (value: string) => new PacketWriter().string(value).bytes();
const heard = ({ packets }) => packets.map(({ bytes }) => new PacketReader(bytes).string());

const chat = {
  onGuestJoin(channel, guest) {
    if (channel.guests.length > 2) channel.refuse('crowded');
    guest.sendPacket(text(`${channel.guests.length} guests, ${channel.players.length} players`));
  },
  onGuestLeave: (channel) => channel.broadcastPacket(text('left')),
  onPacket(channel, guest, bytes, id) {
    const said = new PacketReader(bytes).string();
    if (said === 'rude') guest.close();
    else channel.broadcastPacket(text(said), id);
  },
};

test('a game greets, refuses, addresses and closes guests, who outlast a restart', () => {
  const channel = testChannel(chat);
  const [ann, bob] = [channel.joinGuest(), channel.joinGuest()];
  expect(() => channel.joinGuest()).toThrow('crowded');
  channel.restart();
  bob.sendPacket(Uint8Array.of(1));
  for (const said of ['hello', 'rude', 'unheard']) bob.sendPacket(text(said));
  channel.step(2);
  expect(heard(ann)).toEqual(['1 guests, 0 players', 'hello', 'left']);
  expect(heard(bob)).toEqual(['2 guests, 0 players', 'hello']);
  expect(bob).toMatchObject({ refusals: ['invalid_input'], closed: true, present: false });
  ann.leave();
  expect(ann.present).toBe(false);
});

test.each([
  ['text', 0, 'Uint8Array'],
  [new Uint8Array(16385), 0, 'larger than 16384'],
  [new Uint8Array(0), 32768, 'whole number'],
])('a packet that cannot be sent throws (%#)', (bytes, id, error) => {
  const channel = testChannel({ onGuestJoin: (_, guest) => guest.sendPacket(bytes, id) });
  expect(() => channel.joinGuest()).toThrow(error);
});
