import type { Quaternion, Vector3 } from '../client/node.js';

const RADIUS = 5;
const SPEED = 5;
/** How many moves are remembered. One that is seen later than that is not timed. */
const MEMORY = 256;

export interface Pose {
  readonly position: Vector3;
  readonly rotation: Quaternion;
}

/** One bot's path, and when it sent each of its recent positions. */
export class Circle {
  readonly #x: number;
  readonly #z: number;
  readonly #phase = 2 * Math.PI * Math.random();
  readonly #sent: { position: Vector3; time: number }[] = [];

  /** Its centre is anywhere in a square of this width around the origin. */
  constructor(spread: number) {
    this.#x = (Math.random() - 0.5) * spread;
    this.#z = (Math.random() - 0.5) * spread;
  }

  /** Facing along the path. In whole centimetres, so that it is recognised in either encoding. */
  poseAt(time: number): Pose {
    const angle = this.#phase + ((time / 1000) * SPEED) / RADIUS;
    const x = Math.round((this.#x + RADIUS * Math.cos(angle)) * 100) / 100;
    const z = Math.round((this.#z + RADIUS * Math.sin(angle)) * 100) / 100;
    return {
      position: { x, y: 0, z },
      rotation: { x: 0, y: -Math.sin(angle / 2), z: 0, w: Math.cos(angle / 2) },
    };
  }

  noteSent(position: Vector3, time: number): void {
    if (this.#sent.unshift({ position, time }) > MEMORY) this.#sent.pop();
  }

  whenSent({ x, z }: Vector3): number | undefined {
    return this.#sent.find(({ position }) => position.x === x && position.z === z)?.time;
  }
}
