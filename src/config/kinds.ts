import { isIP } from 'node:net';
import { resolve } from 'node:path';

/** A kind of value that a setting can hold. */
export interface Kind<T> {
  /** Completes the sentence "PORT takes ...". */
  readonly takes: string;
  /** A secret is never repeated in an error. */
  readonly secret?: boolean;
  /** Returns nothing if `text` is not of this kind. */
  parse(text: string, cwd: string): T | undefined;
}

export function integer(min: number, max: number, what = 'a whole number'): Kind<number> {
  return {
    takes: `${what} from ${min} to ${max}`,
    parse: (text) => (/^\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined),
  };
}

export function milliseconds(min: number, max: number): Kind<number> {
  return integer(min, max, 'a whole number of milliseconds');
}

export function oneOf<const T extends string>(...choices: T[]): Kind<T> {
  return {
    takes: `one of ${choices.join(', ')}`,
    parse: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

export const port: Kind<number> = integer(0, 65_535, 'a port number');

export const distance: Kind<number> = {
  takes: 'a distance of 0 or more, such as 50 or 12.5',
  parse: (text) => (/^\d*\.?\d+$/.test(text) && Number.isFinite(+text) ? +text : undefined),
};

export const flag: Kind<boolean> = {
  takes: 'true or false',
  parse(text) {
    if (/^(true|yes|on|1)$/i.test(text)) return true;
    return /^(false|no|off|0)$/i.test(text) ? false : undefined;
  },
};

export const host: Kind<string> = {
  takes: 'an IP address or a host name, without a port',
  parse(text) {
    const bare = text.replace(/^\[(.*)\]$/, '$1');
    const isName = /^[\w.-]+$/.test(bare) && !/^[\d.]+$/.test(bare);
    return isName || isIP(bare) ? bare : undefined;
  },
};

export const networks: Kind<string> = {
  takes: 'IP addresses or ranges with commas between them, such as 127.0.0.1,10.0.0.0/8',
  parse: (text) => (text.split(',').every(isNetwork) ? text : undefined),
};

function isNetwork(text: string): boolean {
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(text.trim()) ?? [];
  return isIP(address) !== 0 && +bits > 0 && +bits <= (isIP(address) === 4 ? 32 : 128);
}

export const path: Kind<string> = {
  takes: 'a path, absolute or relative to the working directory (~ is not expanded)',
  parse: (text, cwd) => (/^~($|[\\/])|\p{Cc}/u.test(text) ? undefined : resolve(cwd, text)),
};

export const label: Kind<string> = {
  takes: 'up to 128 letters, digits and the signs . _ : -',
  parse: (text) => (/^[\p{L}\p{N}._:-]{1,128}$/u.test(text) ? text : undefined),
};

export const token: Kind<string> = {
  takes: 'printable ASCII characters without spaces',
  secret: true,
  parse: (text) => (/^[!-~]+$/.test(text) ? text : undefined),
};

export const mysqlUrl: Kind<string> = {
  takes: 'mysql://user:password@host:3306/name, with any # / ? % in the password percent-encoded',
  secret: true,
  parse(text) {
    try {
      const { protocol, hostname, pathname, hash, username, password } = new URL(text);
      decodeURIComponent(`${username}:${password}${pathname}`); // Throws on a stray %.
      const namesDatabase = hostname !== '' && /^\/[^/@]+$/.test(pathname) && hash === '';
      return protocol === 'mysql:' && namesDatabase ? text : undefined;
    } catch {
      return undefined;
    }
  },
};

export const redisUrl: Kind<string> = {
  takes: 'redis://host:6379 or rediss://user:password@host:6379',
  secret: true,
  parse: (text) => (/^rediss?:\/\/[^/]/.test(text) && URL.canParse(text) ? text : undefined),
};
