import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Argument, Data, Untyped } from './types.js';

// What a client or a test can tell from `typeof game`.

type Part<G, Key extends string> = Key extends keyof G ? Present<G[Key]> : unknown;
type Present<Value> = unknown extends Value ? unknown : NonNullable<Value>;
type Message<G, Name> = Part<Part<G, 'messages'>, Name & string>;
type Made<Maker> = Maker extends () => infer Value ? Value : Untyped;

export type StateOf<G> = Made<Part<G, 'state'>>;
export type PlayerDataOf<G> = Made<Part<G, 'playerData'>>;

export type MessageName<G> = keyof Part<G, 'messages'> & string;

/** What a message's validator takes, or else what its handler says that it takes. */
export type Input<G, Name extends MessageName<G>> =
  Message<G, Name> extends { input: StandardSchemaV1<infer Value, unknown> }
    ? Value
    : Message<G, Name> extends {
          handle(channel: never, player: never, input: infer Value): unknown;
        }
      ? Value
      : unknown;

export type InputArguments<G, Name extends MessageName<G>> = Argument<Input<G, Name>>;

/** What a message's handler returns. Nothing arrives as `null`. */
export type Result<G, Name extends MessageName<G>> =
  Message<G, Name> extends { handle(...args: never): infer Value } ? Sent<Value> : unknown;

type Sent<Value> = unknown extends Value
  ? Value
  : Value extends ReturnType<() => void>
    ? null
    : Value;

/** What a validator puts out. */
export type Output<Schema> =
  Schema extends StandardSchemaV1<unknown, infer Value> ? Value : unknown;

/** Each event's data, by name. A game that describes no events may send anything. */
export type EventsOf<Schemas> = unknown extends Schemas
  ? Data
  : { [Name in keyof Schemas]: Output<Schemas[Name]> };

export type EventName<G> = keyof EventsOf<Part<G, 'events'>> & string;
export type EventData<G, Name extends EventName<G>> = EventsOf<Part<G, 'events'>>[Name];
