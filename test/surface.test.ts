import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { adminRoutes } from '#src/admin/routes';
import { botsCommand } from '#src/cli/bots';
import { channelCommand } from '#src/cli/channel';
import { migrateCommand } from '#src/cli/migrate';
import { playerCommand } from '#src/cli/player';
import { startCommand } from '#src/cli/start';
import { statusCommand } from '#src/cli/status';
import { userCommand } from '#src/cli/user';
import { SETTINGS, variableName } from '#src/config/settings';
import { Metrics } from '#src/metrics';
import { ERROR_CODES, RETRYABLE } from '#src/protocol/codes';
import { BUILT_IN_REQUESTS, PUSHES, SNAPSHOT, UPDATE } from '#src/protocol/envelope';
import { testChannel } from '#src/testing/index';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const read = (path: string) => readFileSync(resolve(ROOT, path), 'utf8');

/** The names, of types too, that a built module's declarations export. */
function exportsOf(module: string): string[] {
  const text = read(module.replace(/\.js$/, '.d.ts'));
  const all = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);
  return [
    ...all(/^export (?:declare )?(?:function|class|const|interface|type) (\w+)/gm),
    ...all(/^export (?:type )?\{([^}]*)\}/gm).flatMap(
      (list) => list.match(/\w+(?=\s*(,|$))/g) ?? [],
    ),
    ...all(/^export (?:type )?\* from '(.*)'/gm).flatMap((from) =>
      exportsOf(resolve(ROOT, dirname(module), from)),
    ),
  ];
}

function commandsOf(command, prefix: string): string[] {
  const path = `${prefix} ${command.name()}`;
  const own = [path, ...command.options.map(({ long }) => `${path} ${long}`)];
  return [...own, ...command.commands.flatMap((child) => commandsOf(child, path))];
}

function gameApi(): string[] {
  const names = [];
  const note = (prefix: string, object: object) =>
    names.push(...Object.keys(object).map((key) => `${prefix}.${key}`));
  const channel = testChannel({
    onCreate: (channel) => void note('channel', channel),
    onJoin: (_, player) => void note('player', player),
    onGuestJoin: (_, guest) => void note('guest', guest),
  });
  channel.join('alice');
  channel.joinGuest();
  channel.step();
  return names;
}

function surface(): string[] {
  const manifest = JSON.parse(read('package.json'));
  const commands = [startCommand, migrateCommand, statusCommand, userCommand];
  const groups = {
    export: Object.entries(manifest.exports).flatMap(([entry, target]) =>
      Object.values(typeof target === 'string' ? [target] : target)
        .flatMap(exportsOf)
        .map((name) => `tickwarden${entry.slice(1)} ${name}`),
    ),
    game: gameApi(),
    setting: Object.keys(SETTINGS).map(variableName),
    command: [...commands, channelCommand, playerCommand, botsCommand].flatMap((create) =>
      commandsOf(create(), 'tickwarden'),
    ),
    route: adminRoutes({}, 'token')
      .routes.filter(({ method }) => method !== 'ALL')
      .map(({ method, path }) => `${method} ${path}`),
    metric: new Metrics().registry.getMetricsAsArray().map(({ name }) => name),
    request: [...BUILT_IN_REQUESTS, UPDATE],
    push: [...PUSHES, SNAPSHOT],
    error: ERROR_CODES,
    close: Object.entries(RETRYABLE).map(
      ([reason, retry]) => `${reason} ${retry ? 'retryable' : 'final'}`,
    ),
  };
  return Object.entries(groups).flatMap(([kind, names]) =>
    [...new Set(names)].sort().map((name) => `${kind} ${name}`),
  );
}

// Programs are written against these names. Add a line to surface.txt only for what can be
// supported for good, and never take one out.
it('has exactly the public names that surface.txt lists', () => {
  expect(surface()).toEqual(read('test/surface.txt').trim().split(/\r?\n/));
});
