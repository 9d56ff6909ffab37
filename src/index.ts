export type { Config } from './config.js';
export {
  createServer,
  type Server,
  type ServerEvents,
  type ServerOptions,
} from './create-server.js';
export type { Presence } from './gateway/context.js';
export type {
  Connection,
  GuestConnection,
  GuestReceiver,
  Receiver,
  Transport,
  TransportHost,
  TransportRefusal,
} from './gateway/transport.js';
export type { ChannelInfo } from './keeper/messages.js';
export { MemoryTransport } from './transports/memory.js';
