/** One result. A figure with no target is shown for context. */
export interface Figure {
  what: string;
  value: number;
  unit: string;
  atMost?: number;
  atLeast?: number;
  detail?: string;
}

export const MIB = 2 ** 20;
/** Compiled code and caches move the heap by about this much, whatever the traffic. */
export const FLAT_MIB = 1;

export const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;

/** What this process still holds after a full collection. */
export async function retainedMib(): Promise<number> {
  for (let pass = 0; pass < 3; pass++) {
    await new Promise(setImmediate);
    globalThis.gc?.();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MIB;
}

/** The median time of some rounds, and what the work gave. */
export function timed<T>(rounds: number, work: () => T): { ms: number; result: T } {
  const runs = Array.from({ length: rounds }, () => {
    const fromMs = performance.now();
    return { result: work(), ms: performance.now() - fromMs };
  });
  return {
    ms: percentile(
      runs.map(({ ms }) => ms),
      0.5,
    ),
    result: runs[0]?.result as T,
  };
}
