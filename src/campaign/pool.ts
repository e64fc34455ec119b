import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { type Job, Plan } from './plan.js';
import { runTrial, type Trial } from './trial.js';

const BATCH = 8;

async function runBatch(plan: Plan, jobs: Job[]): Promise<Trial[]> {
  const trials = [];
  for (const job of jobs) {
    const { flight: _, ...trial } = await runTrial(plan.scenarioFor(job));
    trials.push(trial);
  }
  return trials;
}

/** Call this at the top of the file that `Threads` names. In the main thread it does nothing. */
export function serveTrials(): void {
  if (isMainThread) return;
  const plan = new Plan(workerData.base, workerData.baseline);
  parentPort?.on('message', async (jobs: Job[]) => parentPort?.postMessage(await runBatch(plan, jobs)));
}

export interface Threads {
  count: number;
  file: string;
}

function startWorker({ base, baseline }: Plan, file: string) {
  // A run's objects all die with it, so a larger nursery saves most of the collecting.
  const worker = new Worker(file, { workerData: { base, baseline }, resourceLimits: { maxYoungGenerationSizeMb: 96 } });
  const run = (jobs: Job[]) =>
    new Promise<Trial[]>((resolve, reject) => {
      worker.removeAllListeners('error').once('error', reject).once('message', resolve).postMessage(jobs);
    });
  return { run, close: () => worker.terminate() };
}

/** Runs the jobs, in any order, until `take` returns false. With no threads, it runs them in this one. */
export async function runJobs(
  plan: Plan,
  jobs: Iterator<Job>,
  take: (job: Job, trial: Trial) => boolean,
  threads?: Threads,
): Promise<void> {
  const lanes = threads
    ? Array.from({ length: threads.count }, () => startWorker(plan, threads.file))
    : [{ run: (batch: Job[]) => runBatch(plan, batch), close() {} }];
  let wanted = true;
  const nextBatch = () =>
    Array.from({ length: wanted ? BATCH : 0 }, () => jobs.next()).flatMap((next) => (next.done ? [] : next.value));
  try {
    await Promise.all(
      lanes.map(async ({ run }) => {
        for (let batch = nextBatch(); batch.length > 0; batch = nextBatch()) {
          for (const [at, trial] of (await run(batch)).entries()) wanted = take(batch[at] as Job, trial) && wanted;
        }
      }),
    );
  } finally {
    await Promise.all(lanes.map(({ close }) => close()));
  }
}
