import { hostname } from 'node:os';
import { join } from 'node:path';
import { readEnvFile } from './config/env-file.js';
import { SETTINGS, type Setting, type Values, variableName } from './config/settings.js';

/** One field for each entry of `SETTINGS`. Paths are absolute, and times are in milliseconds. */
export interface Config extends Values {
  readonly nodeName: string;
}

/** A value as it was given, and what to call it if it is wrong. */
interface Given {
  readonly text: string | undefined;
  readonly origin: string;
}

type Source = (name: string, setting: Setting) => Given[];

/**
 * Takes each setting from `overrides`, else the environment, else `.env` in `cwd`, else its
 * default. A bad value throws an error of one line that names the setting and what it takes.
 */
export function loadConfig(
  overrides: Partial<Config> = {},
  env: NodeJS.ProcessEnv = process.env,
  cwd: string = process.cwd(),
): Config {
  const file = readEnvFile(join(cwd, '.env'));
  return assemble(overrides, cwd, (name, { alias }) => [
    { text: env[name], origin: name },
    { text: alias && env[alias], origin: `${name} (set as ${alias})` },
    { text: file.get(name)?.value, origin: `${name} (line ${file.get(name)?.line} of .env)` },
  ]);
}

/** The defaults and `overrides`, checked alike. Reads neither the environment nor `.env`. */
export function configure(overrides: Partial<Config> = {}): Config {
  return assemble(overrides, process.cwd(), () => []);
}

function assemble(overrides: Record<string, unknown>, cwd: string, source: Source): Config {
  const unknown = Object.keys(overrides).find((key) => !Object.hasOwn(SETTINGS, key));
  if (unknown !== undefined) throw new Error(`There is no setting ${JSON.stringify(unknown)}`);

  const entries = Object.entries<Setting>(SETTINGS).flatMap(([key, setting]) => {
    const name = variableName(key);
    const candidates: Given[] = [
      { text: overrides[key]?.toString(), origin: `${name} (the option ${key})` },
      ...source(name, setting),
      { text: setting.default, origin: name },
    ];
    const given = candidates.find(({ text }) => text?.trim());
    return given ? [[key, parse(given, setting, cwd)]] : [];
  });
  const values = Object.fromEntries(entries) as Values;
  if (values.redisUrl && !values.databaseUrl) {
    throw new Error(
      "REDIS_URL needs DATABASE_URL: a cluster's nodes save to one MySQL, and cannot share a SQLite file",
    );
  }
  if (values.channelCount === 0 && !values.redisUrl) {
    throw new Error('CHANNEL_COUNT=0 needs REDIS_URL: only a node of a cluster can run no channel');
  }
  return { ...values, nodeName: values.nodeName ?? defaultNodeName(values.port) };
}

function parse({ text = '', origin }: Given, { kind }: Setting, cwd: string): unknown {
  const value = kind.parse(text.trim(), cwd);
  if (value !== undefined) return value;
  const found = kind.secret ? '' : `, not ${JSON.stringify(text.slice(0, 80))}`;
  throw new Error(`${origin} takes ${kind.takes}${found}`);
}

/** Always a valid NODE_NAME, so that a `Config` can be passed back in as overrides. */
function defaultNodeName(port: number): string {
  const name = hostname().replace(/[^\p{L}\p{N}._-]/gu, '-');
  return `${name.slice(0, 120)}:${port}`;
}
