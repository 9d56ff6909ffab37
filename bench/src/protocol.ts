// The load speaks through the built server's own codecs.
export { ByteReader, fromUtf8 } from '../../dist/src/protocol/bytes.js';
export { type Entity, NO_COMPONENTS } from '../../dist/src/protocol/entity.js';
export { parseEntity } from '../../dist/src/protocol/entity-json.js';
export { type Envelope, SNAPSHOT, UPDATE } from '../../dist/src/protocol/envelope.js';
export { FRAME, FrameSplitter, textFrame } from '../../dist/src/protocol/frames.js';
export { applyRecords } from '../../dist/src/protocol/records.js';
export { updateFrame } from '../../dist/src/protocol/update.js';
