import type { Entity } from '../../client/browser.js';
import type { Camera } from './camera.js';
import { caption, colourOf, nameOf, yawOf } from './looks.js';
import { shorten } from './words.js';

const GROUND = '#0f131c';
const INK = '#e6e9f2';
/** In metres, and never less than MIN_RADIUS pixels. */
const RADIUS = 0.34;
const MIN_RADIUS = 3;
/** In pixels: the closest that grid lines come, and how far outside the view a name can reach in. */
const MIN_GRID = 14;
const MARGIN = 160;
/** In pixels: the smallest tile that has its kind written on it. */
const MIN_LETTERED = 32;

export interface Scene {
  /** What has no name and has never moved. */
  readonly scenery: readonly Entity[];
  readonly figures: readonly Entity[];
  readonly self: Entity | undefined;
}

/** Draws the ground and what stands on it. */
export class Painter {
  #halfWidth = 0;
  #halfHeight = 0;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly camera: Camera,
  ) {}

  paint({ scenery, figures, self }: Scene): void {
    this.#clear();
    let spacing = this.camera.scale;
    while (spacing < MIN_GRID) spacing *= 5;
    this.#grid(spacing, '#171c29');
    this.#grid(spacing * 5, '#20273a');
    this.#axes();
    for (const entity of scenery) this.#at(entity, () => this.#tile(entity));
    for (const entity of figures) this.#at(entity, () => this.#figure(entity));
    for (const entity of figures) this.#at(entity, () => this.#name(entity));
    if (!self) return;
    this.#at(self, () => {
      this.#halo(self);
      this.#name(self);
      this.#figure(self);
    });
  }

  get #radius(): number {
    return Math.max(MIN_RADIUS, RADIUS * this.camera.scale);
  }

  #clear(): void {
    const { pen } = this;
    const { canvas } = pen;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.#halfWidth = canvas.clientWidth / 2;
    this.#halfHeight = canvas.clientHeight / 2;
    pen.resetTransform();
    pen.fillStyle = GROUND;
    pen.fillRect(0, 0, width, height);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, width / 2, height / 2);
    pen.font = '600 12px system-ui, sans-serif';
    pen.textAlign = 'center';
    pen.textBaseline = 'middle';
    pen.lineJoin = 'round';
  }

  #grid(spacing: number, colour: string): void {
    const [right, down] = this.camera.project({ x: 0, z: 0 });
    const first = (origin: number, half: number): number => ((origin + half) % spacing) - half;
    this.pen.fillStyle = colour;
    for (let x = first(right, this.#halfWidth); x < this.#halfWidth; x += spacing) this.#column(x);
    for (let y = first(down, this.#halfHeight); y < this.#halfHeight; y += spacing) this.#row(y);
  }

  /** In the colours that Unity gives x and z. */
  #axes(): void {
    const [right, down] = this.camera.project({ x: 0, z: 0 });
    this.pen.fillStyle = '#553040';
    this.#row(down);
    this.pen.fillStyle = '#2b4270';
    this.#column(right);
  }

  #column(x: number): void {
    this.pen.fillRect(x - 0.5, -this.#halfHeight, 1, 2 * this.#halfHeight);
  }

  #row(y: number): void {
    this.pen.fillRect(-this.#halfWidth, y - 0.5, 2 * this.#halfWidth, 1);
  }

  /** Draws with the pen's origin on the entity, if that is in view. */
  #at({ position }: Entity, draw: () => void): void {
    if (!position) return;
    const [x, y] = this.camera.project(position);
    if (Math.abs(x) > this.#halfWidth + MARGIN || Math.abs(y) > this.#halfHeight + MARGIN) return;
    this.pen.save();
    this.pen.translate(x, y);
    draw();
    this.pen.restore();
  }

  #tile({ kind }: Entity): void {
    const { pen } = this;
    const side = this.#radius * 2.7;
    pen.beginPath();
    pen.roundRect(-side / 2, -side / 2, side, side, side / 7);
    pen.fillStyle = colourOf(kind, 0.22);
    pen.fill();
    pen.strokeStyle = colourOf(kind, 0.5);
    pen.stroke();
    pen.fillStyle = colourOf(kind, 0.85);
    pen.font = '10px system-ui, sans-serif';
    if (side >= MIN_LETTERED) pen.fillText(shorten(kind, 8), 0, 0, side - 4);
  }

  #figure(entity: Entity): void {
    const { pen } = this;
    const radius = this.#radius;
    pen.beginPath();
    pen.arc(0, 0, radius, 0, 2 * Math.PI);
    pen.fillStyle = colourOf(entity.kind);
    pen.fill();
    const yaw = yawOf(entity);
    if (yaw === undefined) return;
    pen.rotate(yaw);
    pen.scale(radius, radius);
    pen.beginPath();
    pen.moveTo(0, -0.62);
    pen.lineTo(0.44, 0.42);
    pen.lineTo(0, 0.18);
    pen.lineTo(-0.44, 0.42);
    pen.fillStyle = GROUND;
    pen.fill();
  }

  #halo({ kind }: Entity): void {
    const { pen } = this;
    pen.beginPath();
    pen.arc(0, 0, this.#radius + 4, 0, 2 * Math.PI);
    pen.fillStyle = colourOf(kind, 0.25);
    pen.fill();
    pen.lineWidth = 1.5;
    pen.strokeStyle = INK;
    pen.stroke();
  }

  #name(entity: Entity): void {
    const { pen } = this;
    const name = nameOf(entity);
    if (!name) return;
    const y = -this.#radius - 15;
    pen.lineWidth = 4;
    pen.strokeStyle = GROUND;
    pen.strokeText(caption(name), 0, y);
    pen.fillStyle = INK;
    pen.fillText(caption(name), 0, y);
  }
}
