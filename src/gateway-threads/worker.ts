import { pino } from 'pino';
import { type Ref, Supervisor, serveThread } from '../actor/index.js';
import { Clock } from '../clock.js';
import { Admission } from '../gateway/admission.js';
import type { Backend } from '../gateway/context.js';
import { Gateway } from '../gateway/gateway.js';
import { reception } from '../gateway/reception.js';
import type { Parcel } from '../remote/parcel.js';
import { Uplink } from '../remote/uplink.js';
import { socketProtocols } from '../transports/protocols.js';
import { ReadPacer } from '../transports/read-pacer.js';
import type { GatewayThreadData, GatewayThreadMessage, GatewayThreadReport } from './messages.js';

// The same gateway as on the main thread, with a backend that is a link away.
serveThread<GatewayThreadMessage, GatewayThreadReport, GatewayThreadData>((self, parent, data) => {
  const { config } = data;
  const write = (line: string): void => parent.cast({ type: 'log', line });
  const log = pino(
    { level: data.logLevel, base: { gateway: data.id }, timestamp: false },
    { write },
  );
  const uplink = new Uplink(parent as Ref<Parcel>, config.timeStep);
  const backend: Backend = {
    config,
    log,
    clock: new Clock(config.timeStep, data.clock),
    authentication: uplink.ref({ type: 'authentication' }),
    lobby: uplink.ref({ type: 'lobby' }),
    presence: uplink.ref({ type: 'presence' }),
    keeper: (channel, node) => uplink.keeper(channel, node),
  };
  const gateway = new Gateway(data.id, backend);
  const onCrash = (actor: string, err: Error): void =>
    log.error({ actor, err }, 'An actor crashed');
  const children = [
    { id: 'switchboard', start: () => gateway.startSwitchboard() },
    { id: 'listeners', start: () => gateway.startListeners(onCrash) },
  ];
  const supervisor = new Supervisor('gateway', children, { strategy: 'rest_for_one', onCrash });
  void supervisor.exited.then((crash) => crash && self.kill(crash));

  const host = reception(new Admission(config, log, data.admission), gateway, log);
  const protocols = socketProtocols(backend, new ReadPacer());
  const serve = { tcp: protocols.tcp(host), websocket: protocols.websocket(host) };
  return {
    start: () => supervisor.started,
    receive(message) {
      if (message.type === 'socket') {
        serve[message.protocol](message.socket.on('error', () => {}));
      } else if (message.type === 'take_traffic') {
        message.reply(gateway.address.call({ type: 'take_traffic' }));
      } else gateway.address.cast(message);
    },
    async drain() {
      supervisor.stop();
      await supervisor.exited;
    },
  };
});
