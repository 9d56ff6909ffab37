import { Command, InvalidArgumentError } from 'commander';
import type { Program } from './servers/server-process.js';
import { SERVERS, WORKLOADS, type Workload } from './workloads.js';

export interface Options {
  readonly only: readonly Workload[];
  readonly servers: readonly Program[];
  readonly rounds: number;
  readonly seconds: number;
  readonly warmup: number;
  readonly scale: number;
  readonly profile?: string;
  readonly chart?: string;
  readonly json?: boolean;
}

/** `relay` needs MySQL and Redis, so it runs only when it is named. */
const STANDALONE = WORKLOADS.filter((workload) => workload !== 'relay');

export function readOptions(): Options {
  return new Command('npm run bench --')
    .description('measure Tickwarden against Colyseus and bare sockets')
    .option('--only <workloads>', 'a list with commas', listOf(WORKLOADS), STANDALONE)
    .option('--servers <servers>', 'a list with commas', listOf(SERVERS), [...SERVERS])
    .option('--rounds <count>', 'figures are medians over the rounds', wholeNumber(1, 99), 3)
    .option('--seconds <seconds>', 'how long each trial is measured', wholeNumber(1, 600), 5)
    .option('--warmup <seconds>', 'how long the load runs before that', wholeNumber(1, 600), 15)
    .option('--scale <factor>', 'multiplies the number of players', number(0.01, 4), 1)
    .option(
      '--profile <folder>',
      'write a CPU profile of each thread; this adds to the CPU figures',
    )
    .option('--chart <file>', 'draw the rooms workload as an SVG')
    .option('--json', 'end with one line of JSON')
    .parse()
    .opts<Options>();
}

function listOf<T extends string>(known: readonly T[]): (text: string) => T[] {
  return (text) =>
    text.split(',').map((name) => {
      const found = known.find((each) => each === name);
      if (!found) throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
      return found;
    });
}

function number(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It takes a number from ${min} to ${max}.`);
  };
}

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
    return number(min, max)(text);
  };
}
