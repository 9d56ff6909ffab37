import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { toError } from '../actor/index.js';

/** A place to listen, and the names of the settings that chose it. */
export class Port {
  constructor(
    readonly host: string,
    /** 0 asks for any free port. Once bound it is that port, so that a restart gets it again. */
    public number: number,
    readonly setting: string,
    private readonly hostSetting = 'HOST',
  ) {}

  /** Fails with one line that says which setting to change. */
  async bind(server: Server): Promise<void> {
    server.listen({ host: this.host, port: this.number, backlog: 4096 });
    await once(server, 'listening').catch((error) => {
      throw this.#explain(error);
    });
    this.number = (server.address() as AddressInfo).port;
  }

  /** The same number, for UDP. */
  async bindUdp(): Promise<Socket> {
    let socket: Socket | undefined;
    try {
      const { address, family } = await lookup(this.host);
      socket = createSocket(family === 6 ? 'udp6' : 'udp4');
      await once(socket.bind(this.number, address), 'listening');
      this.number = socket.address().port;
      return socket;
    } catch (error) {
      socket?.close();
      throw this.#explain(toError(error));
    }
  }

  #explain({ code, message }: NodeJS.ErrnoException): Error {
    const { host, number, setting } = this;
    if (code === 'EADDRINUSE') {
      return new Error(
        `Port ${number} on ${host} is in use: stop what is using it, or set ${setting}`,
      );
    }
    const culprit = code === 'EACCES' ? setting : this.hostSetting;
    return new Error(`Cannot listen on ${host}:${number} (${code ?? message}): check ${culprit}`);
  }
}
