import {
  Actor,
  Failure,
  Thread,
  type TreeNode,
  toError,
  unreachable,
  within,
} from '../actor/index.js';
import { BlameBoard } from '../channel/blame.js';
import type { Fault, HostData, HostMessage, HostReport, Step } from '../channel/messages.js';
import type { Config } from '../config.js';
import type { Build } from '../game/build.js';
import { stackOfStuckThread } from './hang-stack.js';
import type { ThreadEvent } from './messages.js';

const LOAD_TIMEOUT = 15_000;

/** A channel, as the threads that run it know it. */
export interface Tenant {
  readonly id: number;
  readonly channel: string;
  notify(event: ThreadEvent): void;
}

/** One worker thread, the channels on it, and the verdict on who killed it. */
export class ChannelThread {
  /** By epoch. */
  readonly tenants = new Map<number, Tenant>();
  /** Resolves once the game is loaded, or fails with `GameLoadError`. */
  readonly ready: Promise<void>;
  readonly host: Thread<HostMessage, HostReport>;
  /** It is for channels that have brought a thread down. */
  quarantine = false;
  ended = false;

  readonly #board = new BlameBoard();
  /** By tenant, every channel that has run here. Its timers and tasks stay when it leaves. */
  readonly #visitors = new Map<number, string>();
  #retired = false;
  #loaded = false;
  /** The epochs whose step is not answered yet. */
  readonly #stepping = new Set<number>();
  #steps: [epoch: number, step: Step][] = [];
  #progress = 0;
  #stuckFor = 0;

  constructor(
    readonly build: Build | undefined,
    private readonly config: Config,
    /** Gets a fault whose channel has since left this thread, and is not disturbed by it. */
    private readonly onOrphanFault: (channel: string, fault: Fault) => void,
  ) {
    const { timeStep, viewRadius, channelMemoryMb } = config;
    const data: HostData = {
      code: build?.code,
      settings: { timeStep, viewRadius, savesResidents: config.redisUrl !== undefined },
      memoryLimit: channelMemoryMb * 1024 * 1024,
      blame: this.#board.buffer,
    };
    this.host = new Thread('channel thread', {
      module: new URL('../channel/host-thread.js', import.meta.url),
      data,
      parent: new Actor<HostReport>('reports', () => ({ receive: (it) => this.#receive(it) })),
      // Reaching this can abort the process. It is far enough off for the soft limit to come first.
      resourceLimits: { maxOldGenerationSizeMb: Math.max(2048, 4 * channelMemoryMb) },
    });
    const slow = (): Error => new Error(`Loading took more than ${LOAD_TIMEOUT} ms`);
    this.ready = within(LOAD_TIMEOUT, this.host.started, slow).then(
      () => {
        this.#loaded = true;
      },
      (error) => {
        this.host.kill(toError(error));
        throw build?.loadError(toError(error)) ?? error;
      },
    );
    this.ready.catch(() => {}); // Its tenants hear of it through the exit.
    void this.host.exited.then((crash = new Error('The thread stopped')) => {
      const { message, stack } = crash;
      this.#end({ cause: 'exit', message, stack, suspect: this.#board.suspect });
    });
  }

  admit(epoch: number, tenant: Tenant): void {
    this.tenants.set(epoch, tenant);
    this.#visitors.set(tenant.id, tenant.channel);
  }

  step(epoch: number, step: Step): void {
    if (this.#steps.push([epoch, step]) === 1) queueMicrotask(() => this.#sendSteps());
  }

  /**
   * One beat of the watchdog. A hang is measured in beats, not by the clock: when the whole machine
   * is suspended or starved, the watchdog loses the same time as the thread.
   */
  checkPulse(beat: number): void {
    if (!this.#loaded || this.ended) return;
    const { progress } = this.#board;
    const stuck = progress === this.#progress && this.#stepping.size > 0;
    this.#progress = progress;
    this.#stuckFor = stuck ? this.#stuckFor + beat : 0;
    if (this.#stuckFor >= this.config.hangTimeout) void this.#endHang();
  }

  /** Ends a thread that no channel needs. */
  retire(): void {
    this.ended = true;
    this.#retired = true;
    this.host.kill(new Failure('retired'));
  }

  describe(): TreeNode {
    const children = [...this.tenants.values()].map(
      ({ channel }): TreeNode => ({ name: `channel ${channel}`, kind: 'actor' }),
    );
    return { name: `thread ${this.host.id}`, kind: 'thread', children };
  }

  #sendSteps(): void {
    const steps = this.#steps.filter(([epoch]) => this.tenants.has(epoch));
    this.#steps = [];
    for (const [epoch] of steps) this.#stepping.add(epoch);
    this.host.cast({ type: 'steps', steps });
  }

  #receive(report: HostReport): void {
    switch (report.type) {
      case 'commits':
        for (const [epoch, commit] of report.commits)
          this.#answer({ type: 'commit', epoch, commit });
        break;
      case 'fault':
        this.#answer({ ...report, type: 'interrupted', threadLost: false });
        break;
      case 'log':
        this.tenants.get(report.epoch)?.notify(report);
        break;
      case 'fatal':
        this.#end(report.fault);
        break;
      default:
        unreachable(report);
    }
  }

  #answer(event: ThreadEvent): void {
    this.#stepping.delete(event.epoch);
    this.tenants.get(event.epoch)?.notify(event);
  }

  async #endHang(): Promise<void> {
    this.ended = true;
    const { suspect } = this.#board;
    const stack = await stackOfStuckThread(this.host.id);
    const message = `No progress for ${this.config.hangTimeout} ms (HANG_TIMEOUT)`;
    this.#end({ cause: 'hang', message, stack, suspect: suspect ?? this.#board.suspect });
  }

  /** With no suspect, every channel on the thread is one. */
  #end(fault: Fault): void {
    if (this.#retired) return;
    this.retire();
    const tenants = [...this.tenants];
    this.tenants.clear();
    const culprit = fault.suspect?.tenant;
    const guilty = tenants.filter(([, { id }]) => id === (culprit ?? id));
    // The innocent first: there may be too few warm spares for all.
    for (const [epoch, tenant] of tenants.filter((each) => !guilty.includes(each))) {
      tenant.notify({ type: 'interrupted', epoch, fault: undefined, threadLost: true });
    }
    for (const [epoch, tenant] of guilty) {
      tenant.notify({ type: 'interrupted', epoch, fault, threadLost: true });
    }
    const visitor = this.#visitors.get(culprit ?? 0);
    if (guilty.length === 0 && visitor !== undefined) this.onOrphanFault(visitor, fault);
  }
}
