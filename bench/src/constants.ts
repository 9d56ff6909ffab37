export const HOST = '127.0.0.1';
/** Milliseconds, on every server. */
export const TICK = 100;
export const ROOM_SIZE = 50;
/** What the floor writes each tick: about the size of Tickwarden's snapshot of a room. */
export const FLOOR_FRAME_BYTES = 320;
