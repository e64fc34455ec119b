import type { Switches } from '../../states/evidence.js';

/** A switch counts once it has read the same this many times, over at least this long. */
const STILL = { samples: 3, ms: 75 };
/** A switch that chatters must not keep the others from being used. */
const SETTLE_SAMPLES_MAX = 10;

/** Each switch on its own, so that one chattering does not hide another's release. */
export class Debouncer implements Switches {
  stowed = 0;
  released = 0;
  private samples = 0;
  private readonly runs: { bit: number; level: boolean; samples: number; sinceMs: number }[];

  constructor(channels: number[]) {
    this.runs = channels.map((channel) => ({ bit: 1 << channel, level: false, samples: 0, sinceMs: 0 }));
  }

  /** Every switch has been read for long enough to know it, or to know that it will not hold still. */
  get settled(): boolean {
    const known = this.stowed | this.released;
    return this.samples >= SETTLE_SAMPLES_MAX || this.runs.every(({ bit }) => known & bit);
  }

  take(bits: number, atMs: number): void {
    this.samples++;
    for (const run of this.runs) {
      const level = (bits & run.bit) !== 0;
      if (level !== run.level || run.samples === 0) Object.assign(run, { level, samples: 0, sinceMs: atMs });
      if (++run.samples < STILL.samples || atMs - run.sinceMs < STILL.ms) continue;
      this.released = (level ? this.released | run.bit : this.released & ~run.bit) >>> 0;
      this.stowed = (level ? this.stowed & ~run.bit : this.stowed | run.bit) >>> 0;
    }
  }
}
