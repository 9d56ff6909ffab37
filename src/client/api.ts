// What `tickwarden/client` exports on every platform, besides `connect`.
export type { EventData, EventName, Input, MessageName, Result } from '../game/infer.js';
export type { Components, Entity, Quaternion, Vector3 } from '../protocol/entity.js';
export type { Client } from './client.js';
export type { EntityFields } from './entity-fields.js';
export { ClientError } from './error.js';
export type { OwnEntity } from './own-entities.js';
export type { ClientConnection, ClientReceiver, ClientTransport } from './transport.js';
export type * from './types.js';
