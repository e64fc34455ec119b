import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Figure, percentile } from './figure.js';

const ROUNDS = 5;
const DECKS = { 'cup-d68.1': 2, 'plate-d68.1': undefined, 'infinite-d68.1': undefined };
const NADS = [process.execPath, 'dist/nads.cjs', 'antenna'];

function wallMs([program = '', ...given]: string[]): number {
  const fromMs = performance.now();
  const { status, error } = spawnSync(program, given, { stdio: 'ignore' });
  if (status !== 0)
    throw new Error(`${[program, ...given].join(' ')} failed; this part needs nec2c and taskset`, { cause: error });
  return performance.now() - fromMs;
}

/** Medians of whole processes, taken in turn. */
function race(commands: string[][], rounds: number): number[] {
  const times = Array.from({ length: rounds }, () => commands.map(wallMs));
  return commands.map((_, at) =>
    percentile(
      times.map((round) => round[at] as number),
      0.5,
    ),
  );
}

export async function solver(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'nads-bench-'));
  const oneCore = ['taskset', '-c', '0'];
  const figures = Object.entries(DECKS).map(([name, atLeast]): Figure => {
    const deck = `test/antenna/data/${name}.nec`;
    const [theirs = 0, ours = 0] = race(
      [
        [...oneCore, 'nec2c', '-i', deck, '-o', join(folder, 'out')],
        [...oneCore, ...NADS, 'solve', deck],
      ],
      ROUNDS,
    );
    return {
      what: `solver on ${name}`,
      value: theirs / ours,
      unit: '× nec2c',
      atLeast,
      detail: `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms, on one core`,
    };
  });
  rmSync(folder, { recursive: true });
  const [one = 0, two = 0] = race(
    ['1', '2'].map((jobs) => [...NADS, 'grounds', '--only', 'sweeps', '--jobs', jobs]),
    1,
  );
  return [
    ...figures,
    {
      what: 'the cup sweeps on two threads',
      value: one / two,
      unit: '× one thread',
      detail: `${two.toFixed(0)} ms against ${one.toFixed(0)} ms`,
    },
  ];
}
