import type { JSX } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import type { Api } from './api.js';
import { useAction, usePoll } from './hooks.js';
import { Outcome, Panel } from './parts.js';

const SHOWN = 50;

export function Players({ api }: { readonly api: Api }): JSX.Element {
  const [search, setSearch] = useState('');
  const { value } = usePoll(useCallback(() => api.players(search, SHOWN + 1), [api, search]));
  const action = useAction();

  function remove(how: 'kick' | 'ban', name: string): void {
    // Rows move as players come and go, so a click may land on another than was meant.
    if (!confirm(`${how === 'ban' ? 'Ban' : 'Kick'} ${name}?`)) return;
    void action.run(async () => {
      await api.remove(how, name);
      return `${how === 'ban' ? 'Banned' : 'Kicked'} ${name}`;
    });
  }

  const searchBox = (
    <input
      type="search"
      aria-label="Search players"
      placeholder="Search by name"
      value={search}
      onInput={(event) => setSearch(event.currentTarget.value)}
    />
  );
  return (
    <Panel title="Players" aside={searchBox}>
      <Outcome action={action} />
      {value?.length === 0 && <p class="empty">Nobody {search && 'of that name '}is playing.</p>}
      {value && value.length > 0 && (
        <div class="rows">
          <table>
            <thead>
              <tr>
                <th>Name</th>
                <th>Id</th>
                <th>Channel</th>
                <th>Protocol</th>
                <th aria-label="Actions" />
              </tr>
            </thead>
            <tbody>
              {value.slice(0, SHOWN).map(({ id, name, channel, protocol, connected }) => (
                <tr key={id}>
                  <th scope="row">
                    <bdi>{name}</bdi> {!connected && <span class="pill warn">away</span>}
                  </th>
                  <td>{id}</td>
                  <td>{channel}</td>
                  <td>{protocol}</td>
                  <td>
                    <button type="button" class="quiet" onClick={() => remove('kick', name)}>
                      Kick
                    </button>
                    <button type="button" class="quiet danger" onClick={() => remove('ban', name)}>
                      Ban
                    </button>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {value && value.length > SHOWN && (
        <footer class="hint">These are the first {SHOWN}. Search to find the others.</footer>
      )}
    </Panel>
  );
}
