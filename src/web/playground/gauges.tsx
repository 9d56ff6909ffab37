import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Client } from '../../client/browser.js';
import { count } from '../console/format.js';

const RATE_INTERVAL = 1000;

export function Gauges({ client }: { readonly client: Client }): JSX.Element {
  const { tick, ping } = client.stats;
  const rates = useRates(client);
  const gauges = {
    Tick: count(tick),
    Ping: `${ping.toFixed(ping < 10 ? 1 : 0)} ms`,
    Down: rates ? formatRate(rates.down) : '–',
    Up: rates ? formatRate(rates.up) : '–',
  };
  return (
    <dl class="gauges">
      {Object.entries(gauges).map(([name, value]) => (
        <div key={name}>
          <dt class="hint">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** In bytes a second. */
interface Rates {
  readonly down: number;
  readonly up: number;
}

function useRates(client: Client): Rates | undefined {
  const [rates, setRates] = useState<Rates>();
  useEffect(() => {
    let last = { ...client.stats, time: performance.now() };
    const timer = setInterval(() => {
      const now = { ...client.stats, time: performance.now() };
      const seconds = (now.time - last.time) / 1000;
      setRates({
        down: (now.bytesIn - last.bytesIn) / seconds,
        up: (now.bytesOut - last.bytesOut) / seconds,
      });
      last = now;
    }, RATE_INTERVAL);
    return () => clearInterval(timer);
  }, [client]);
  return rates;
}

function formatRate(bytes: number): string {
  return bytes < 1000 ? `${Math.round(bytes)} B/s` : `${(bytes / 1000).toFixed(1)} kB/s`;
}
