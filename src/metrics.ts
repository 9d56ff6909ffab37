import { performance } from 'node:perf_hooks';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { FAULT_CAUSES } from './channel/messages.js';
import { refusalLabel } from './protocol/codes.js';

/** What went wrong in a channel, as an operator wants to read it. */
export interface Crash {
  readonly time: string;
  readonly channel: string;
  readonly cause: string;
  readonly error: string;
  /** The hook, message or task that was running. */
  readonly during: string | undefined;
  readonly player: string | undefined;
  readonly stack: string | undefined;
}

const RESTART_CAUSES = [...FAULT_CAUSES, 'shared_thread', 'retry', 'operator'] as const;
export type RestartCause = (typeof RESTART_CAUSES)[number];

interface Naps {
  readonly napped: number;
}

const RECENT_CRASHES = 50;
const FAST = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1];
const SLOW = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30];

/** One server's measurements. docs/operations.md explains each. */
export class Metrics {
  readonly registry = new Registry();
  /** Newest first. */
  readonly crashes: Crash[] = [];

  readonly tickTime = this.#histogram(
    'tick_duration_seconds',
    'From a step to its commit',
    FAST,
    'channel',
  );
  readonly tickLateness = this.#histogram('tick_lateness_seconds', 'How late ticks begin', FAST);
  readonly loginTime = this.#histogram('login_duration_seconds', 'Checking a password', SLOW);
  readonly restarts = this.#counter('channel_restarts_total', 'Restarts', 'channel', 'cause');
  readonly actorCrashes = this.#counter('actor_crashes_total', 'Crashes of actors', 'supervisor');
  readonly refusals = this.#counter('refusals_total', 'What clients were refused', 'code');
  readonly bytes = this.#counter('bytes_total', 'Traffic with clients', 'direction');
  readonly connections = this.#gauge('connections', 'Open connections');
  readonly players = this.#gauge('players', 'Players', 'channel');
  readonly guests = this.#gauge('guests', 'Guests', 'channel');
  readonly entities = this.#gauge('entities', 'Entities', 'channel');
  readonly mailbox = this.#gauge('mailbox_depth', 'Inputs that wait for a tick', 'channel');
  readonly saveLag = this.#gauge('save_lag_seconds', 'Age of the oldest unwritten save', 'channel');
  readonly channelUp = this.#gauge('channel_up', '1 while a channel is running', 'channel');
  readonly databaseUp = this.#gauge('database_up', '1 while the database answers');

  /** `pacer` has the milliseconds that the main thread slept outside the event loop's own wait. */
  constructor(pacer: Naps = { napped: 0 }) {
    registerProcessMetrics(this.registry, pacer);
  }

  /** Prometheus sees no increase in a counter that first appears at 1. */
  addChannel(channel: string): void {
    for (const cause of RESTART_CAUSES) this.restarts.inc({ channel, cause }, 0);
  }

  removeChannel(channel: string): void {
    this.tickTime.remove({ channel });
    for (const cause of RESTART_CAUSES) this.restarts.remove({ channel, cause });
  }

  countRefusal(code: string, count = 1): void {
    this.refusals.inc({ code: refusalLabel(code) }, count);
  }

  recordCrash(crash: Crash): void {
    this.crashes.unshift(crash);
    this.crashes.splice(RECENT_CRASHES);
  }

  #histogram(name: string, help: string, buckets: number[], ...labelNames: string[]): Histogram {
    return new Histogram({ ...this.#describe(name, help, labelNames), buckets });
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter(this.#describe(name, help, labelNames));
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge(this.#describe(name, help, labelNames));
  }

  #describe(name: string, help: string, labelNames: string[]) {
    return { name: `tickwarden_${name}`, help, labelNames, registers: [this.registry] };
  }
}

/** Read at a scrape. prom-client's own set would leave a timer and a GC observer running. */
function registerProcessMetrics(registry: Registry, pacer: Naps): void {
  const counter = (name: string, help: string, read: () => number): Counter =>
    new Counter({
      name,
      help,
      registers: [registry],
      collect() {
        this.reset();
        this.inc(read());
      },
    });
  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });
  counter('process_cpu_seconds_total', 'CPU time of all threads', () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });
  counter(
    'nodejs_eventloop_active_seconds_total',
    'Time that the main thread was busy',
    () => (performance.eventLoopUtilization().active - pacer.napped) / 1000,
  );
  gauge('process_resident_memory_bytes', 'Memory of all threads', () => process.memoryUsage.rss());
  gauge(
    'process_start_time_seconds',
    'Unix time of the start',
    () => performance.timeOrigin / 1000,
  );
}
