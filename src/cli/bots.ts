import { Command, InvalidArgumentError, Option } from 'commander';
import type { Summary, SwarmOptions } from '../bots/swarm.js';
import type { Percentiles } from '../bots/timings.js';
import { type Config, loadConfig } from '../config.js';
import { hostForUrl } from './admin-client.js';
import { printJson, printLine } from './output.js';

const PROGRESS_INTERVAL = 1000;
/** How long a server that has stopped answering may keep the bots from leaving. */
const LEAVE_TIMEOUT = 3000;

interface Flags extends Omit<SwarmOptions, 'url'> {
  readonly url?: string;
  readonly name: string;
  readonly json?: boolean;
}

export function botsCommand(): Command {
  const encoding = new Option('--encoding <name>', 'the wire format').choices(['binary', 'json']);
  return new Command('bots')
    .description('put load on a server of yours, and report its latency')
    .requiredOption('--count <n>', 'how many bots', number(1, 100_000, 'whole number'))
    .option('--url <url>', 'tcp://HOST:PORT, ws:// or wss:// (default: the local server)', url)
    .option('--duration <seconds>', 'once all have joined; 0 is until Ctrl-C', number(0, 1e6), 30)
    .option('--rate <n>', 'updates a second per bot', number(0.1, 1000), 10)
    .option('--ramp <n>', 'bots started a second', number(0.1, 100_000), 50)
    .addOption(encoding.default('binary'))
    .option('--channel <id>', 'the channel to join (default: where a login lands)')
    .option('--spread <metres>', 'the width of the square that they run in', number(0, 1e9), 100)
    .option('--name <prefix>', 'what their accounts are called', 'bot')
    .option('--json', 'print the summary as JSON')
    .action(runBots);
}

async function runBots(flags: Flags): Promise<void> {
  const { botAccounts } = await import('../bots/accounts.js');
  const { Swarm } = await import('../bots/swarm.js');
  const config = loadConfig();
  const options = { ...flags, url: flags.url ?? localUrl(config) };
  const accounts = await botAccounts(config.dataDir, new URL(options.url).hostname, flags.name);
  const swarm = new Swarm(options, accounts);

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
  const progress = setInterval(() => printProgress(swarm.summary()), PROGRESS_INTERVAL);
  await swarm.run(stop.signal);
  clearInterval(progress);
  const summary = swarm.summary();
  const { playing, failed, dropped, wanted } = summary.bots;
  const noneJoined = failed > 0 && playing + dropped === 0;

  if (flags.json) printJson(summary);
  else if (!noneJoined) printSummary(summary);
  void swarm.leave();
  setTimeout(() => process.exit(), LEAVE_TIMEOUT).unref();
  if (noneJoined) {
    const problem = `No bot could join ${options.url}: ${swarm.firstFailure}`;
    throw new Error([problem, ...summary.hints].join('. '));
  }
  if (failed + dropped > 0) {
    throw new Error(`${failed + dropped} of ${wanted} bots could not join or were dropped`);
  }
}

/** The client has TLS only on WebSocket. */
function localUrl({ host, port, httpPort, tlsCert }: Config): string {
  return tlsCert ? `wss://${hostForUrl(host)}:${httpPort}` : `tcp://${hostForUrl(host)}:${port}`;
}

function url(text: string): string {
  if (URL.canParse(text) && /^(wss?:\/\/|tcp:\/\/.+:\d+\/?$)/i.test(text)) return text;
  throw new InvalidArgumentError('It must be tcp://HOST:PORT, or a ws:// or wss:// URL.');
}

function number(min: number, max: number, what: 'number' | 'whole number' = 'number') {
  return (text: string): number => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    const fits = value >= min && value <= max && (what === 'number' || Number.isInteger(value));
    if (fits) return value;
    throw new InvalidArgumentError(`It must be a ${what} from ${min} to ${max}.`);
  };
}

/** On stderr, so that stdout holds the summary alone. */
function printProgress({ seconds, bots, latencyMs, perBotSecond }: Summary): void {
  const parts = [
    `${bots.playing}/${bots.wanted} playing`,
    `${bots.failed + bots.dropped} lost`,
    `${perBotSecond.snapshots} snapshots/s`,
    `p99 ${latencyMs?.p99 ?? '-'} ms`,
  ];
  process.stderr.write(`${seconds.toFixed(0).padStart(4)} s  ${parts.join(', ')}\n`);
}

function printSummary(summary: Summary): void {
  const { bots, perBotSecond: each, bytes } = summary;
  const failures = Object.entries(summary.failures).map(([code, count]) => `${code} × ${count}`);
  const traffic = (rate: number, total: number): string =>
    `${Math.round(rate)} bytes a second per bot, ${(total / 1e6).toFixed(2)} MB in all`;
  printLine(`Server     ${summary.url}, for ${summary.seconds} s`);
  printLine(`Bots       ${bots.playing} of ${bots.wanted} playing at the end`);
  printLine(`Login      ${describe(summary.loginMs)}`);
  printLine(`Latency    ${describe(summary.latencyMs)}`);
  printLine(`Snapshots  ${each.snapshots} a second per bot`);
  printLine(`Updates    ${each.updates} a second per bot`);
  printLine(`Received   ${traffic(each.bytesIn, bytes.in)}`);
  printLine(`Sent       ${traffic(each.bytesOut, bytes.out)}`);
  printLine(`Failures   ${failures.join(', ') || 'none'}`);
  for (const hint of summary.hints) printLine(`Hint       ${hint}`);
}

function describe(times: Percentiles | null): string {
  if (!times) return 'no samples';
  const { p50, p90, p99, max, samples } = times;
  return `p50 ${p50}, p90 ${p90}, p99 ${p99}, max ${max} ms (${samples} samples)`;
}
