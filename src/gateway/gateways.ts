import type { Ref } from '../actor/index.js';
import type { SwitchboardMessage } from './switchboard.js';

/** The gateways of one node, by id. */
export class Gateways extends Map<string, Ref<SwitchboardMessage>> {
  #last = 0;

  constructor(private readonly node: string) {
    super();
  }

  /** An id that says which node it is on, and that no earlier gateway has had. */
  newId(): string {
    return `${this.node}/${++this.#last}`;
  }
}
