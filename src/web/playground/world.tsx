import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Client } from '../../client/browser.js';
import { animate } from './animate.js';
import { Camera } from './camera.js';
import { Legend } from './legend.js';
import type { Visit } from './visit.js';

const ZOOM_STEP = 1.4;

export function World({ visit }: { readonly visit: Visit }): JSX.Element {
  const { client, avatar } = visit;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [camera] = useState(() => new Camera());
  useEffect(() => {
    const pen = canvas.current?.getContext('2d', { alpha: false });
    return pen ? animate(visit, pen, camera) : undefined;
  }, [visit, camera]);

  function onWheel(event: WheelEvent): void {
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY / 500));
  }
  const self = avatar.at(performance.now());
  const position = self?.position;
  const isNamed = self?.components.Label !== undefined;
  const trouble = troubleOf(client);

  return (
    <section class="panel world" aria-label="World">
      <canvas ref={canvas} onWheel={onWheel} />
      <Legend entities={[...client.entities.values()]} />
      {trouble && (
        <p class="overlay trouble warn" role="alert">
          {trouble}
        </p>
      )}
      {avatar.canWalk ? (
        <p class="overlay help">
          Walk with <kbd>W</kbd> <kbd>A</kbd> <kbd>S</kbd> <kbd>D</kbd> or the arrows
          <button type="button" class="quiet" onClick={() => avatar.showName(!isNamed)}>
            {isNamed ? 'Hide my name' : 'Show my name'}
          </button>
        </p>
      ) : (
        <p class="overlay help">This game moves you itself. Send a message, then give it a key.</p>
      )}
      <div class="overlay zoom">
        {position && (
          <code title="Your position">{`x ${position.x.toFixed(1)}  z ${position.z.toFixed(1)}`}</code>
        )}
        <button
          type="button"
          class="quiet"
          aria-label="Zoom out"
          onClick={() => camera.zoom(1 / ZOOM_STEP)}
        >
          −
        </button>
        <button
          type="button"
          class="quiet"
          aria-label="Zoom in"
          onClick={() => camera.zoom(ZOOM_STEP)}
        >
          +
        </button>
      </div>
    </section>
  );
}

function troubleOf({ state, channel }: Client): string | undefined {
  if (state === 'reconnecting') return 'The connection is lost. Trying to resume…';
  if (channel?.status === 'failed') return 'The channel has failed. Waiting for it to recover…';
  return undefined;
}
