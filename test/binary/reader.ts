import { ByteReader } from '#src/protocol/bytes';
import { FRAME, LENGTH_BYTES } from '#src/protocol/frames';
import { applyRecords } from '#src/protocol/records';

export const byId = (entities) => [...entities].sort((a, b) => (a.id < b.id ? -1 : 1));

/** The least that a client does with snapshots. */
export class SnapshotReader {
  readonly #table = new Map();
  timeStamp = 0;
  fulls = 0;

  /** Sorted by id. */
  get entities() {
    return byId(this.#table.values());
  }

  /** Takes a whole frame, with its length. */
  read(frame: Uint8Array) {
    const length = Buffer.from(frame).readUInt32LE();
    if (length !== frame.length - LENGTH_BYTES) throw new Error(`The length ${length} is wrong`);
    const bytes = new ByteReader(frame, LENGTH_BYTES);
    if (bytes.byte() === FRAME.full) {
      this.#table.clear();
      this.fulls++;
    } else if (this.fulls === 0) throw new Error('A delta came before any full snapshot');
    this.timeStamp = bytes.varint();
    applyRecords(bytes, this.#table);
  }
}
