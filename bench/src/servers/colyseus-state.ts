import { type SchemaType, schema, t } from '@colyseus/schema';

export const ROOM = 'arena';
/** A numeric type and raw bytes are the cheapest message that Colyseus has. */
export const MOVE = 0;
/** The float32s of a move: a position and a quaternion. */
export const MOVE_BYTES = 7 * 4;

/** Sixteen bits reach this far, in metres, at Tickwarden's precision of a centimetre. */
const WORLD = 327;

export function defineState(quantized: boolean) {
  // Eight bits, the only smaller size, would turn a quaternion by more than half a degree.
  const field = (max: number) => (quantized ? t.quantized({ min: -max, max }) : t.float32());
  const position = { x: field(WORLD), y: field(WORLD), z: field(WORLD) };
  const rotation = { qx: field(1), qy: field(1), qz: field(1), qw: field(1) };
  const Player = schema({ ...position, ...rotation }, 'Player');
  return { Player, State: schema({ players: t.map(Player) }, 'State') };
}

export type State = SchemaType<ReturnType<typeof defineState>['State']>;
