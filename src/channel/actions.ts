import type { StandardSchemaV1 } from '@standard-schema/spec';
import { lookUp } from '../game/check.js';
import { GAME_LIMITS } from '../game/limits.js';
import type { MessageDefinition } from '../game/types.js';
import type { ErrorCode } from '../protocol/codes.js';
import { parseJson } from '../protocol/json.js';
import { type GameApi, toPayload } from './game-api.js';
import type { Action, Answer } from './messages.js';
import { type Referee, Refused, synchronous } from './referee.js';
import type { Member, World } from './world.js';

const MAX_DETAIL = 200;

/** Runs players' messages, each player's in order. One that is early waits, as do those behind. */
export class Actions {
  /** Whose message crashed this tick. Their others wait for the next, so this one can commit. */
  readonly #benched = new Set<Member>();

  constructor(
    private readonly world: World,
    private readonly referee: Referee,
    private readonly api: GameApi,
  ) {}

  receive(member: Member, action: Action): void {
    const definition = this.#definition(action);
    if (!definition) {
      this.refuse(action, 'unknown_request');
      return;
    }
    this.runDue(member);
    if (member.waiting.length === 0 && this.#isDue(member, action)) {
      this.#run(member, action);
      return;
    }
    if (!this.#hasRoom(member, action)) {
      this.refuse(action, 'queue_full');
      return;
    }
    member.waiting.push(action);
    this.world.changedMembers.add(member.id);
  }

  runDue(member: Member): void {
    const { waiting } = member;
    for (let next = waiting[0]; next && this.#isDue(member, next); next = waiting[0]) {
      waiting.shift();
      this.world.changedMembers.add(member.id);
      this.#run(member, next);
    }
  }

  refuseWaiting(member: Member, code: ErrorCode): void {
    if (member.waiting.length > 0) this.world.changedMembers.add(member.id);
    for (const action of member.waiting.splice(0)) this.refuse(action, code);
  }

  refuse(action: Action, code: ErrorCode): void {
    this.#answer(action, { ok: false, args: code });
  }

  #isDue(member: Member, action: Action): boolean {
    const early = this.#definition(action)?.cooldown && this.referee.step.tick < member.readyAt;
    if (early || this.#benched.has(member)) return false;
    // The bar on a message that crashed lasts for this tick only, so it must not be put off.
    const { step, surroundings } = this.referee;
    return !surroundings.outOfTime() || step.skip.some(({ player }) => player === member.id);
  }

  #hasRoom({ waiting }: Member, action: Action): boolean {
    if (waiting.length >= GAME_LIMITS.waitingMessages) return false;
    const all = [...waiting, action];
    const characters = all.reduce((sum, { arg }) => sum + (arg?.length ?? 0), 0);
    const cooling = all.filter((each) => this.#definition(each)?.cooldown).length;
    return characters <= GAME_LIMITS.waitingCharacters && cooling <= GAME_LIMITS.waitingActions;
  }

  #run(member: Member, action: Action): void {
    const { referee } = this;
    // A message can wait through an upgrade that takes its handler away.
    const definition = this.#definition(action);
    if (!definition) {
      this.refuse(action, 'unknown_request');
      return;
    }
    if (definition.durable && !referee.step.canSave) {
      this.refuse(action, 'database_unavailable');
      return;
    }
    const result = referee.run('message', action.name, member.id, action.ticket, () =>
      this.#handle(member, action, definition),
    );
    const answer = result instanceof Refused ? { ok: false, args: result.code } : result;
    if (!answer.ok && answer.args === 'channel_crashed') this.#benched.add(member);
    if (answer.ok && definition.cooldown) {
      const ticks = Math.ceil(definition.cooldown / this.api.channel.timeStep);
      member.readyAt = referee.step.tick + ticks;
      this.world.changedMembers.add(member.id);
    }
    this.#answer(action, answer);
  }

  #handle(member: Member, { name, arg }: Action, definition: MessageDefinition): Answer {
    const value = arg ? parseJson(arg) : undefined;
    if (arg && value === undefined) {
      return { ok: false, args: 'invalid_input', detail: 'not JSON, or nested too deeply' };
    }
    const validated = definition.input?.['~standard'].validate(value) ?? { value: value ?? null };
    const input = synchronous(`The validator of ${name}`, validated);
    if (input.issues) return { ok: false, args: 'invalid_input', detail: describe(input.issues) };
    const result = definition.handle(this.api.channel, this.api.player(member), input.value);
    return { ok: true, args: toPayload(synchronous(name, result), `The result of ${name}`) };
  }

  #answer(action: Action, answer: Answer): void {
    const silent = this.world.unanswered.includes(action.name);
    this.referee.emit({
      type: 'reply',
      ticket: action.ticket,
      answer: { ...answer, silent },
      durable: answer.ok && Boolean(this.#definition(action)?.durable),
    });
  }

  #definition({ name }: Action): MessageDefinition | undefined {
    return lookUp(this.api.game.messages, name);
  }
}

function describe([issue]: readonly StandardSchemaV1.Issue[]): string {
  const path = issue?.path?.map((part) => String(typeof part === 'object' ? part.key : part));
  return [path?.join('.'), issue?.message].filter(Boolean).join(': ').slice(0, MAX_DETAIL);
}
