import type { Client } from '../../client/browser.js';
import type { Journal } from './journal.js';
import { recall, remember } from './memory.js';
import { messageOf } from './words.js';

const MAX_RECENT = 16;

export interface Message {
  readonly name: string;
  /** JSON as it was typed, or empty for no input. */
  readonly input: string;
  /** The `KeyboardEvent.code` that sends it. */
  key?: string;
}

/** Sends the game's messages, and remembers them, so that a click or a key sends one again. */
export class Messages {
  /** Newest first. */
  recent: Message[];
  readonly #unanswered = new Set<Message>();

  constructor(
    private readonly client: Client,
    private readonly journal: Journal,
  ) {
    const kept = recall('messages');
    this.recent = Array.isArray(kept) ? kept.filter(isMessage).slice(0, MAX_RECENT) : [];
  }

  /** Throws if the input is no JSON. */
  compose(name: string, input: string): Message {
    parse(input);
    const known = this.recent.find((each) => each.name === name && each.input === input);
    if (known) return known;
    const message = { name, input };
    if (this.recent.length >= MAX_RECENT) {
      this.recent.splice(
        this.recent.findLastIndex(({ key }) => !key),
        1,
      );
    }
    this.#keep([message, ...this.recent]);
    return message;
  }

  async send(message: Message): Promise<void> {
    const { name, input } = message;
    this.journal.add('sent', name, input);
    this.#unanswered.add(message);
    try {
      this.journal.add('reply', name, JSON.stringify(await this.client.call(name, parse(input))));
    } catch (error) {
      this.journal.add('error', name, messageOf(error));
    }
    this.#unanswered.delete(message);
  }

  /** Returns whether the key sends a message. Held down, it goes at the pace of the answers. */
  press(key: string, isHeld: boolean): boolean {
    const message = this.recent.find((each) => each.key === key);
    if (message && !(isHeld && this.#unanswered.has(message))) void this.send(message);
    return message !== undefined;
  }

  bind(message: Message, key: string | undefined): void {
    for (const each of this.recent) if (each.key === key) each.key = undefined;
    message.key = key;
    this.#keep(this.recent);
  }

  forget(message: Message): void {
    this.#keep(this.recent.filter((each) => each !== message));
  }

  #keep(recent: Message[]): void {
    this.recent = recent;
    remember('messages', recent);
  }
}

function parse(input: string): unknown {
  return input === '' ? undefined : JSON.parse(input);
}

function isMessage(value: Partial<Record<keyof Message, unknown>> | null): value is Message {
  return [value?.name, value?.input, value?.key ?? ''].every((field) => typeof field === 'string');
}
