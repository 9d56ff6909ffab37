import { serveThread } from '../actor/index.js';
import { Host } from './host.js';
import type { HostData, HostMessage, HostReport } from './messages.js';

serveThread<HostMessage, HostReport, HostData>((_, parent, data) => new Host(parent, data));
