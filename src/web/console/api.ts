import type { Status } from '../../admin/status.js';
import type { TreeView } from '../../admin/tree.js';
import type { ChannelInfo, PlayerInfo } from '../../keeper/messages.js';
import type { Crash } from '../../metrics.js';

export type { ChannelInfo, Crash, PlayerInfo, Status, TreeView };

const READ_TIMEOUT = 5000;

/** The server at one moment. */
export interface Overview {
  readonly status: Status;
  readonly channels: readonly ChannelInfo[];
  readonly tree: TreeView;
  readonly crashes: readonly Crash[];
}

/** The admin API. Paths are relative, so that the console works under a proxy's prefix too. */
export class Api {
  constructor(
    private readonly token: string,
    private readonly onRefused: () => void,
  ) {}

  async overview(): Promise<Overview> {
    const [status, channels, tree, crashes] = await Promise.all([
      this.#get<Status>('status'),
      this.#get<ChannelInfo[]>('channels'),
      this.#get<TreeView>('tree'),
      this.#get<Crash[]>('crashes'),
    ]);
    return { status, channels, tree, crashes };
  }

  players(search: string, limit: number): Promise<PlayerInfo[]> {
    return this.#get(`players?${new URLSearchParams({ search, limit: String(limit) })}`);
  }

  restart(channel: string): Promise<ChannelInfo> {
    return this.#post(`channels/${encodeURIComponent(channel)}/restart`, {});
  }

  remove(action: 'kick' | 'ban', name: string): Promise<unknown> {
    return this.#post(`players/${action}`, { name });
  }

  notice(text: string): Promise<unknown> {
    return this.#post('notice', { text });
  }

  #get<T>(path: string): Promise<T> {
    return this.#fetch(path, { signal: AbortSignal.timeout(READ_TIMEOUT) });
  }

  #post<T>(path: string, body: object): Promise<T> {
    return this.#fetch(path, { method: 'POST', body: JSON.stringify(body) });
  }

  async #fetch<T>(path: string, init: RequestInit): Promise<T> {
    // No token has other characters, and a header could not carry some of them.
    const headers = { Authorization: `Bearer ${this.token.replace(/[^!-~]/g, ' ?')}` };
    const response = await fetch(`api/${path}`, { ...init, headers }).catch(() => {
      throw new Error('The server does not answer');
    });
    if (response.ok) return response.json();
    if (response.status === 401) this.onRefused();
    const failure: { message?: string } = await response.json().catch(() => ({}));
    throw new Error(failure.message ?? `The server answered ${response.status}`);
  }
}
