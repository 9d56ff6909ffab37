import type { Client, Entity, OwnEntity } from '../../client/browser.js';
import type { Journal } from './journal.js';
import { nameOf } from './looks.js';
import { recall, remember } from './memory.js';

/** In metres a second. */
const SPEED = 5;
/** Avatars start within this many metres of the origin, so that they see but do not hide each other. */
const SCATTER = 3;

/** A place or a direction on the ground. */
export interface Point {
  readonly x: number;
  readonly z: number;
}

/** The visitor's body: an entity of the client's own, unless the game allows none. */
export class Avatar {
  #body: OwnEntity | undefined;
  #accepted = false;

  constructor(
    private readonly client: Client,
    journal: Journal,
  ) {
    client.on('entityAdded', ({ id }) => {
      if (id === this.#body?.id) this.#accepted = true;
    });
    client.on('updateRefused', (code, id) => {
      if (this.#accepted || id === undefined || id !== this.#body?.id) {
        journal.add('error', 'Your move was refused', code);
        return;
      }
      this.#body?.despawn();
      this.#body = undefined;
      journal.add('info', 'The game takes no avatar from a client', code);
    });
  }

  get canWalk(): boolean {
    return this.#body !== undefined;
  }

  /** Without a body of its own, it is the entity to which the game has given the visitor's name. */
  at(now: number): Entity | undefined {
    if (this.#body) return this.#body.current;
    const { client } = this;
    const named = [...client.entities.values()].find((each) => nameOf(each) === client.user?.name);
    return named && client.interpolated(named.id, now);
  }

  async spawn(): Promise<void> {
    const scattered = (): number => (Math.random() * 2 - 1) * SCATTER;
    this.#body = await this.client.spawn({
      kind: 'player',
      position: { x: scattered(), y: 0, z: scattered() },
    });
    this.showName(recall('showName') !== false);
  }

  /** It is a choice because UElixir's client logs an error for a component that it does not know. */
  showName(shown: boolean): void {
    remember('showName', shown);
    const Label = shown ? { text: this.client.user?.name ?? '' } : null;
    this.#body?.update({ components: { Label } });
  }

  walk(direction: Point, seconds: number): void {
    const from = this.#body?.current.position;
    if (!from || (direction.x === 0 && direction.z === 0)) return;
    const yaw = Math.atan2(direction.x, direction.z);
    const step = SPEED * seconds;
    this.#body?.update({
      position: { x: from.x + Math.sin(yaw) * step, y: from.y, z: from.z + Math.cos(yaw) * step },
      rotation: { x: 0, y: Math.sin(yaw / 2), z: 0, w: Math.cos(yaw / 2) },
    });
  }
}
