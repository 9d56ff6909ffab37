// A handshake is "UTP", a version, a type and a token. Anything else is a type and a token, and
// data goes on with a pipeline and the payload. The token is 8 bytes that the client chose.

const SIGNATURE = [0x55, 0x54, 0x50];
const VERSION = 1;
const [CONNECT, ACCEPT] = [1, 2];
const [DATA, DISCONNECT, HEARTBEAT] = [1, 2, 3];
const PLAIN_PIPELINE = 0;
const TOKEN_BYTES = 8;
const HEADER_BYTES = 1 + TOKEN_BYTES;
const HANDSHAKE_BYTES = SIGNATURE.length + 1 + HEADER_BYTES;

export const MAX_DATAGRAM_BYTES = 1400;
export const MAX_PAYLOAD_BYTES = MAX_DATAGRAM_BYTES - HEADER_BYTES - 1;

/** `token` is in hex. */
export type Datagram =
  | { type: 'connect' | 'disconnect' | 'heartbeat'; token: string }
  | { type: 'data'; token: string; payload: Uint8Array }
  /** Unity Transport's, but nothing that this server can take. */
  | { type: 'other_version'; reason: string }
  | { type: 'refused'; token: string; code: 'bad_request' | 'too_large'; reason: string };

/** Returns nothing for what a server has no use for: noise, an accept, or a path MTU probe. */
export function parseDatagram(bytes: Uint8Array): Datagram | undefined {
  if (SIGNATURE.every((byte, at) => bytes[at] === byte)) return parseHandshake(bytes);
  if (bytes.length < HEADER_BYTES) return undefined;
  const token = tokenBefore(HEADER_BYTES, bytes);
  if (bytes[0] === DISCONNECT) return { type: 'disconnect', token };
  if (bytes[0] === HEARTBEAT) return { type: 'heartbeat', token };
  const pipeline = bytes[HEADER_BYTES];
  if (bytes[0] !== DATA || pipeline === undefined) return undefined;
  if (pipeline !== PLAIN_PIPELINE) {
    const reason = `Unity Transport pipeline ${pipeline} is not supported: send on NetworkPipeline.Null`;
    return { type: 'refused', token, code: 'bad_request', reason };
  }
  if (bytes.length > MAX_DATAGRAM_BYTES) {
    const reason = `A Unity Transport datagram has over ${MAX_DATAGRAM_BYTES} bytes`;
    return { type: 'refused', token, code: 'too_large', reason };
  }
  return { type: 'data', token, payload: bytes.subarray(HEADER_BYTES + 1) };
}

function parseHandshake(bytes: Uint8Array): Datagram | undefined {
  if (bytes.length < HANDSHAKE_BYTES) return undefined;
  const [version, type] = bytes.subarray(SIGNATURE.length);
  if (version !== VERSION) {
    const reason = `Unity Transport protocol version ${version} is not supported, only ${VERSION}`;
    return { type: 'other_version', reason };
  }
  if (type !== CONNECT) return undefined;
  return { type: 'connect', token: tokenBefore(HANDSHAKE_BYTES, bytes) };
}

function tokenBefore(end: number, bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(end - TOKEN_BYTES, end)).toString('hex');
}

export function acceptDatagram(token: string): Uint8Array {
  return compose([...SIGNATURE, VERSION, ACCEPT], token);
}

export function dataDatagram(token: string, payload: Uint8Array): Uint8Array {
  return compose([DATA], token, Uint8Array.of(PLAIN_PIPELINE), payload);
}

export function disconnectDatagram(token: string): Uint8Array {
  return compose([DISCONNECT], token);
}

export function heartbeatDatagram(token: string): Uint8Array {
  return compose([HEARTBEAT], token);
}

function compose(head: number[], token: string, ...rest: Uint8Array[]): Uint8Array {
  return Buffer.concat([Uint8Array.from(head), Buffer.from(token, 'hex'), ...rest]);
}
