import type { Point } from './avatar.js';

/** In pixels a metre. */
const [MIN_SCALE, FIRST_SCALE, MAX_SCALE] = [2, 44, 160];
/** In seconds. The view trails a little, so that walking shows as the avatar's motion. */
const LAG = 0.25;

/** Looks straight down, with +x to the right and +z up, as Unity's top view does. */
export class Camera {
  x = 0;
  z = 0;
  scale = FIRST_SCALE;

  follow(target: Point, seconds: number): void {
    const share = 1 - Math.exp(-seconds / LAG);
    this.x += (target.x - this.x) * share;
    this.z += (target.z - this.z) * share;
  }

  zoom(factor: number): void {
    this.scale = Math.min(MAX_SCALE, Math.max(MIN_SCALE, this.scale * factor));
  }

  /** In pixels from the middle of the view. */
  project({ x, z }: Point): [right: number, down: number] {
    return [(x - this.x) * this.scale, (this.z - z) * this.scale];
  }
}
