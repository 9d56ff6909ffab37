import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Actor } from '../actor/index.js';
import type { Port } from '../transports/port.js';
import type { AdminContext } from './context.js';
import { adminRoutes } from './routes.js';
import { findOrCreateToken } from './token.js';

const MAX_CONNECTIONS = 256;

export function startAdmin(context: AdminContext, port: Port): Actor<never> {
  return new Actor<never>('admin', (self) => {
    const server = createServer();
    server.maxConnections = MAX_CONNECTIONS;
    return {
      async start() {
        const { fetch } = adminRoutes(context, await findOrCreateToken(context.config));
        server.on('request', getRequestListener(fetch, { overrideGlobalObjects: false }));
        await port.bind(server);
        server.on('error', (error: NodeJS.ErrnoException) => {
          if (error.syscall !== 'accept') self.kill(error);
        });
      },
      receive() {},
      dispose() {
        server.close();
        server.closeAllConnections();
      },
    };
  });
}
