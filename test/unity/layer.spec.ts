import { it } from 'vitest';
import { scenario, startGame } from './support.js';

it.each([
  ['spawns remote entities by kind, and removes them', 'Prefabs'],
  ['sends moves past a threshold, and teleports', 'Transforms'],
  ['lets the server refuse and correct a local entity', 'Corrections'],
  ['replicates properties, and components that come and go', 'Components'],
  ['keeps a component that is replaced within a frame', 'ReplacedComponent'],
  ['fails a spawn whose prefab has gone meanwhile', 'LostPrefab'],
  ['sees what the inspector changed between two plays without reloads', 'EditedBetweenPlays'],
  ['allocates nothing while it replicates transforms', 'NoGarbage'],
  ['has a sample that signs up, walks and sees others', 'Sample'],
])('the Unity layer %s', async (_, name) => {
  await scenario(`Layer.${name}`, [(await startGame()).urls.tcp]);
});

it.each(['tcp', 'ws'])('leaving play mode leaves no player or thread of %s', async (scheme) => {
  const game = await startGame({ resumeGrace: 600_000 });
  const watcher = await game.join('watcher');
  await scenario('Layer.PlayStopPlay', [game.urls[scheme]], {
    gone: (id) => watcher.sees((seen) => !seen[id]),
  });
});
