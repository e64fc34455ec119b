import type { Packet } from '../../telemetry/codec.js';
import type { Gap } from '../../telemetry/gaps.js';

/** A count that leaps by more than half its range has really run backwards. */
const BACKWARDS = 2 ** 15;
/** A stop waits this long at most for its last packets. */
const STOPPING_MS = 10_000;

/** Notices when packets cannot all be from one life of one controller, as when a ground test is mixed with a flight. */
export class Contradictions {
  first: string | null = null;
  private startedBoot = 0;
  private stopped = { boot: 0, uptimeMs: 0 };
  private hash: number | null = null;
  /** Each stage's attempts so far; null while the record is failing, and so may forget some. */
  private attempts: number[] | null = [];

  take({ boot, uptimeMs, message }: Packet, gap: Gap | null): void {
    const found = (what: string) => {
      this.first ??= what;
    };
    if (gap && gap.events > BACKWARDS) found(`the count of events runs backwards in start ${boot}`);
    if (boot === this.stopped.boot && uptimeMs > this.stopped.uptimeMs + STOPPING_MS)
      found(`start ${boot} goes on after it has stopped`);
    if (message?.type === 'stopped') this.stopped = { boot, uptimeMs };
    else if (message?.type === 'recordFailed') this.attempts = null;
    else if (message?.type === 'started') {
      if (this.startedBoot === boot) found(`two different starts are both number ${boot}`);
      this.startedBoot = boot;
      if (message.record !== 'read' && message.record !== 'repaired') this.attempts = [];
    } else if (message?.type === 'mission') {
      if (message.hash !== this.hash && this.hash !== null) this.attempts &&= [];
      this.hash = message.hash;
    } else if (message?.type === 'status') {
      // What would excuse it, such as a lost record, is told as a start begins.
      const excused = this.startedBoot !== boot && message.authority === 'lost';
      // An attempt that never reached `BURN` is given back, so a fall of one is nothing.
      if (!excused && message.stages.some(({ attempts }, at) => attempts < (this.attempts?.[at] ?? 0) - 1))
        found(`in start ${boot}, burns on record are gone again`);
      if (!message.recordWritable) this.attempts = null;
      this.attempts &&= message.stages.map(({ attempts }) => attempts);
    }
  }
}
