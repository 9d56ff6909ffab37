import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { createSecureContext, createServer, type SecureContextOptions } from 'node:tls';
import { toError } from '../actor/index.js';
import type { Config } from '../config.js';
import type { Logger } from '../log.js';
import type { SocketProtocol } from './socket-transport.js';
import type { Visitors } from './visitors.js';

const HANDSHAKE_TIMEOUT = 10_000;
/** How soon a renewed certificate is picked up. */
const REREAD_AFTER = 60_000;

type TlsFiles = Pick<Config, 'tlsCert' | 'tlsKey'>;

/** The certificate and its key, if TLS is on. Throws one line that names the setting at fault. */
export function readCertificate({ tlsCert, tlsKey }: TlsFiles): SecureContextOptions | undefined {
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) throw new Error('TLS needs both TLS_CERT and TLS_KEY');
  const files = { cert: read('TLS_CERT', tlsCert), key: read('TLS_KEY', tlsKey) };
  try {
    createSecureContext(files);
    return files;
  } catch (error) {
    const cause = toError(error).message;
    throw new Error(`TLS_CERT and TLS_KEY take a certificate and its key, both in PEM (${cause})`);
  }
}

function read(setting: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`${setting} cannot be read: ${toError(error).message}`);
  }
}

/** Speaks `inner` inside TLS. `visitors` bounds the handshakes that are under way. */
export function secured(
  inner: SocketProtocol,
  { config, log }: { readonly config: TlsFiles; readonly log: Logger },
  visitors: Visitors,
): SocketProtocol {
  // Kept through an acceptor's restart, which must not depend on the files being good just then.
  let certificate = readCertificate(config);
  return (host) => {
    const serve = inner(host);
    const server = createServer({
      ...certificate,
      handshakeTimeout: HANDSHAKE_TIMEOUT,
    });
    const handshakes = new Map<string, () => void>();
    let readAt = performance.now();

    server.on('tlsClientError', ({ code }: NodeJS.ErrnoException, socket) => {
      // A peer that only hangs up, as a balancer's check does, has not been refused.
      if (code?.startsWith('ERR_SSL_')) {
        const reason = `A TLS handshake failed (${code})`;
        host.reportRefusal({ code: 'bad_request', reason, address: socket.remoteAddress ?? '' });
      }
      socket.destroy();
    });
    server.on('secureConnection', (socket) => {
      handshakes.get(endpoints(socket))?.();
      socket.on('error', () => socket.destroy());
      serve(socket);
    });

    function renew(): void {
      if (performance.now() - readAt < REREAD_AFTER) return;
      readAt = performance.now();
      try {
        certificate = readCertificate(config);
        server.setSecureContext({ ...certificate });
      } catch (error) {
        log.warn({ cause: toError(error).message }, 'The old certificate stays in use');
      }
    }

    return (socket) => {
      const leave = visitors.enter(socket, host);
      if (!leave) return;
      const key = endpoints(socket);
      const done = (): void => {
        if (handshakes.get(key) === done) handshakes.delete(key);
        leave();
      };
      handshakes.set(key, done);
      socket.unref().once('close', done);
      renew();
      server.emit('connection', socket);
    };
  };
}

/** The same for a socket and for the TLS socket around it, which has no public way back. */
function endpoints({ localAddress, remoteAddress, remotePort }: Socket): string {
  return `${localAddress} ${remoteAddress} ${remotePort}`;
}
