import type { Entity } from '../../client/browser.js';
import type { Camera } from './camera.js';
import { watchKeys } from './keyboard.js';
import { nameOf } from './looks.js';
import { Painter, type Scene } from './painter.js';
import type { Visit } from './visit.js';

/** In seconds. A tab that was hidden must not make up for the time in one leap. */
const LONGEST_FRAME = 0.1;

/** Walks, follows and paints on every frame. Returns a function that stops it. */
export function animate(visit: Visit, pen: CanvasRenderingContext2D, camera: Camera): () => void {
  const { client, avatar, messages } = visit;
  const stopped = new AbortController();
  const direction = watchKeys((key, isHeld) => messages.press(key, isHeld), stopped.signal);
  const painter = new Painter(pen, camera);
  const moved = new Set<string>();
  const listeners = [
    client.on('entityChanged', ({ id }) => moved.add(id)),
    client.on('entityRemoved', ({ id }) => moved.delete(id)),
  ];

  function sceneAt(now: number): Scene {
    const self = avatar.at(now);
    const scenery: Entity[] = [];
    const figures: Entity[] = [];
    for (const [id, latest] of client.entities) {
      if (id === self?.id) continue;
      if (latest.kind && !moved.has(id) && !nameOf(latest)) scenery.push(latest);
      else figures.push(client.interpolated(id, now) ?? latest);
    }
    return { scenery, figures, self };
  }

  let last: number | undefined;
  function frame(now: number): void {
    if (stopped.signal.aborted) return;
    requestAnimationFrame(frame);
    const seconds = Math.min(LONGEST_FRAME, (now - (last ?? now)) / 1000);
    last = now;
    avatar.walk(direction(), seconds);
    const scene = sceneAt(now);
    if (scene.self?.position) camera.follow(scene.self.position, seconds);
    painter.paint(scene);
  }
  requestAnimationFrame(frame);

  return () => {
    stopped.abort();
    for (const stop of listeners) stop();
  };
}
