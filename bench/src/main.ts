import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { type Cores, claimCores } from './cores.js';
import { type Figures, loadProblem, medianFigures } from './figures.js';
import { type Options, readOptions } from './options.js';
import { drawChart } from './report/chart.js';
import { judge, summarize } from './report/summary.js';
import { figuresTable, progressLine, targetsTable } from './report/tables.js';
import { Accounts } from './servers/accounts.js';
import { type Conditions, runTrial } from './trial.js';
import { planTrials, type Trial, type TrialName } from './workloads.js';

const ATTEMPTS = 3;

type Rounds = Map<TrialName, Figures[]>;

async function main(options: Options, scratch: string): Promise<void> {
  const trials = chooseTrials(options);
  if (options.profile) mkdirSync(options.profile, { recursive: true });
  if (options.chart) mkdirSync(dirname(options.chart), { recursive: true });

  console.error('Making accounts...');
  const accounts = new Accounts(scratch);
  const most = (key: 'players' | 'logins'): number => Math.max(...trials.map((each) => each[key]));
  await accounts.create(most('players'), most('logins'));

  const cores = claimCores();
  const rounds = await runRounds(
    trials,
    { ...options, scratch, accounts, core: cores?.server },
    options.rounds,
  );
  const problems = trials.flatMap((trial) =>
    (rounds.get(trial.name) ?? []).flatMap((figures, round) => {
      const problem = loadProblem(figures, trial);
      return problem ? [`${trial.name}, round ${round + 1}: ${problem}`] : [];
    }),
  );
  report(rounds, problems, describe(options, cores), options);
  if (problems.length > 0) throw new Error(['These figures are void.', ...problems].join('\n'));
}

function chooseTrials({ scale, only, servers, chart }: Options): Trial[] {
  const trials = planTrials(scale).filter(
    ({ neededBy, program }) =>
      servers.includes(program) && neededBy.some((workload) => only.includes(workload)),
  );
  if (trials.length === 0) throw new Error('None of those servers runs any of those workloads.');
  if (chart && !only.includes('rooms')) throw new Error('--chart needs the rooms workload.');
  return trials;
}

/** Each round runs every trial, so that a slow minute on the machine hits the servers alike. */
async function runRounds(trials: Trial[], conditions: Conditions, count: number): Promise<Rounds> {
  const rounds: Rounds = new Map(trials.map(({ name }) => [name, []]));
  for (let round = 1; round <= count; round++) {
    for (const trial of trials) {
      process.stderr.write(`Round ${round} of ${count}, ${trial.name}: `);
      const profile = conditions.profile && resolve(conditions.profile, `${trial.name}-${round}`);
      const figures = await runSoundTrial(trial, { ...conditions, profile });
      console.error(progressLine(figures));
      rounds.get(trial.name)?.push(figures);
    }
  }
  return rounds;
}

/** One stall of the machine would void the whole run, so a trial whose load fell behind runs again. */
async function runSoundTrial(trial: Trial, conditions: Conditions): Promise<Figures> {
  for (let attempt = 1; ; attempt++) {
    const figures = await runTrial(trial, conditions);
    const problem = loadProblem(figures, trial);
    if (!problem || attempt === ATTEMPTS) return figures;
    process.stderr.write(`${problem}. Again: `);
  }
}

function describe(
  { rounds, seconds, warmup, scale, profile }: Options,
  cores: Cores | undefined,
): string {
  const pinning = cores
    ? `Server on core ${cores.server}, load on core ${cores.load}`
    : 'Not pinned';
  return [
    `Node ${process.version} on ${process.platform}, ${cpus().length} × ${cpus()[0]?.model}. ${pinning}.`,
    `Medians of ${rounds} × ${seconds} s, each after up to ${warmup} s of warm-up.`,
    ...(scale === 1 ? [] : [`The scale is ${scale}, and the targets are set for 1.`]),
    ...(profile ? ['The profiler was running, and its cost is in the figures.'] : []),
  ].join('\n');
}

function report(rounds: Rounds, problems: string[], method: string, options: Options): void {
  const results = new Map([...rounds].map(([name, figures]) => [name, medianFigures(figures)]));
  const summary = summarize(results);
  const targets = judge(summary);
  console.log(['', method, '', figuresTable(results), '', targetsTable(targets)].join('\n'));
  if (options.chart && problems.length === 0) writeFileSync(options.chart, drawChart(results));
  if (!options.json) return;
  const details = { medians: Object.fromEntries(results), rounds: Object.fromEntries(rounds) };
  console.log(JSON.stringify({ ...summary, targets, problems, method, ...details }));
}

const options = readOptions();
const scratch = mkdtempSync(join(tmpdir(), 'tickwarden-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await main(options, scratch).catch((error: Error) => {
  console.error(`\nThe benchmark failed: ${error.message}`);
  process.exitCode = 1;
});
