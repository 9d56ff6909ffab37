import type { EventsOf, Output } from './infer.js';
import type { Game, Hooks, MessageDefinition, TaskDefinition } from './types.js';

// How `defineGame` learns a game's types from one object literal. TypeScript reads the literal
// twice. The first pass skips functions with unannotated parameters, and finds the state, the
// events, each message's validator and each task's `run`. The second types the handlers with those,
// and takes `Messages` whole, with what they return.

type TaskInput<Run> = Run extends (input: infer Input, signal: never) => unknown ? Input : unknown;
type TaskValue<Run> = Run extends (...args: never) => infer Value ? Awaited<Value> : unknown;
type TaskInputs<Runs> = { [Name in keyof Runs]: TaskInput<Runs[Name]> };

/** What `defineGame` takes. */
export type GameLiteral<State, PlayerData, Events, Validators, Runs, Messages> = NoInfer<
  Hooks<State, PlayerData, EventsOf<Events>, TaskInputs<Runs>>
> & {
  /** The state of a new channel. Fields that a saved state has never had are taken from here. */
  readonly state?: () => State;
  /** Initial values for the fields that a player's data lacks. */
  readonly playerData?: () => PlayerData;
  /** Describes the events, for the types of `send`, `broadcast` and the client. */
  readonly events?: Events & Game['events'];
  readonly messages?: Messages & {
    readonly [Name in keyof Validators]: { readonly input?: Validators[Name] } & NoInfer<
      MessageDefinition<
        State,
        PlayerData,
        EventsOf<Events>,
        Output<Validators[Name]>,
        TaskInputs<Runs>
      >
    >;
  };
  readonly tasks?: {
    readonly [Name in keyof Runs]: { readonly run: Runs[Name] } & NoInfer<
      TaskDefinition<
        State,
        PlayerData,
        EventsOf<Events>,
        TaskInput<Runs[Name]>,
        TaskValue<Runs[Name]>,
        TaskInputs<Runs>
      >
    >;
  };
};

/** What `defineGame` returns: the parts of a game that clients and tests take their types from. */
export interface DefinedGame<State, PlayerData, Events, Messages> {
  readonly state?: () => State;
  readonly playerData?: () => PlayerData;
  readonly events?: Events;
  readonly messages?: Messages;
}
