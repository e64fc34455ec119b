import type { Evidence } from '../../states/progress.js';
import type { Packet } from '../../telemetry/codec.js';
import type { MessageOf } from '../../telemetry/dictionary.js';
import { type Gap, gapBefore } from '../../telemetry/gaps.js';
import { Narrator, type Sentence } from '../../telemetry/narrator.js';
import { count } from '../base/text/format.js';
import { lengthsAllowed } from '../flight/lengths.js';
import { type StatusView, viewOf } from '../flight/status-view.js';

type Ended = MessageOf<'burnEnded'>;

/** Null stands for what the recording does not say. */
export interface Burn
  extends Pick<Ended, 'heater' | 'attempt' | 'burnId' | 'askedMs' | 'onMs' | 'meanMa' | 'minMv' | 'energyJ'> {
  stage: string;
  boot: number | null;
  startMs: number | null;
  end: Ended['end'] | null;
}

export interface Line extends Sentence {
  boot: number;
  uptimeMs: number;
}

/** What a recording says happened. */
export interface Story {
  outcome: MessageOf<'status'>['outcome'] | 'unknown';
  lengthMm: number | null;
  /** All that the evidence allows. */
  lengthsMm: number[];
  burns: Burn[];
  gaps: Gap[];
  /** The latest status packet. */
  status: StatusView | null;
  timeline: Line[];
}

function gapSentence({ packets, events, starts }: Gap): Sentence {
  const parts = [
    starts > 0 && count(starts, 'earlier start'),
    packets + events > 0 && `${count(Math.max(packets, events), 'packet')} (${count(events, 'event')})`,
  ];
  return { text: `GAP: missing ${parts.filter(Boolean).join(', and ')}`, detail: events + starts === 0 };
}

function noteBurn(
  burns: Burn[],
  { boot, uptimeMs }: Packet,
  message: MessageOf<'burnStarted' | 'burnEnded'>,
  stage: string,
) {
  const { heater, attempt, burnId, askedMs } = message;
  const blank = { boot: null, startMs: null, onMs: null, end: null, meanMa: null, minMv: null, energyJ: null };
  const burn = { stage, attempt, heater, burnId, askedMs, ...blank };
  if (message.type === 'burnStarted') {
    burns.push({ ...burn, boot, startMs: uptimeMs });
    return;
  }
  const { onMs, end, meanMa, minMv, energyJ } = message;
  const last = burns.at(-1);
  const same = last?.burnId === burnId && last.heater === heater && last.attempt === attempt;
  // A start that could not save the end of a burn leaves the next one to report it again, knowing less.
  if (!same) burns.push({ ...burn, onMs, end, meanMa, minMv, energyJ });
  else if (last.end === null) Object.assign(last, { onMs, end, meanMa, minMv, energyJ });
}

export function storyOf(packets: readonly Packet[]): Story {
  const story: Story = {
    outcome: 'unknown',
    lengthMm: null,
    lengthsMm: [],
    burns: [],
    gaps: [],
    status: null,
    timeline: [],
  };
  const narrator = new Narrator();
  // A recording that starts late can still borrow the stages' names from further on.
  const first = packets.findIndex(({ message }) => message?.type === 'mission');
  for (const { message } of first < 0 ? [] : packets.slice(first, first + 20))
    if (message) narrator.book.learn(message);
  let status: MessageOf<'status'> | null = null;
  let stages: { evidence: Evidence }[] = [];

  for (const [at, packet] of packets.entries()) {
    const { boot, uptimeMs, message } = packet;
    const previous = packets[at - 1];
    if (previous && previous.boot !== boot && previous.message?.type !== 'stopped') {
      const text = 'this start ends with no clean stop, so its last moments may be missing';
      story.timeline.push({ boot: previous.boot, uptimeMs: previous.uptimeMs, text, detail: false });
    }
    const gap = gapBefore(packet, previous);
    if (gap) story.gaps.push(gap);
    const said = message ? narrator.tell(message) : { text: 'a packet that needs a later nads', detail: false };
    for (const sentence of gap ? [gapSentence(gap), said] : [said])
      story.timeline.push({ boot, uptimeMs, ...sentence });

    if (message?.type === 'status') [status, stages] = [message, message.stages];
    if (message?.type === 'evidenceChanged')
      stages = stages.map((one, index) => (index + 1 === message.stage ? message : one));
    if (message && 'outcome' in message) Object.assign(story, { outcome: message.outcome, lengthMm: message.lengthMm });
    if (message?.type === 'burnStarted' || message?.type === 'burnEnded') {
      noteBurn(story.burns, packet, message, narrator.book.nameOf(message.stage));
    }
  }
  const allowed = lengthsAllowed(
    stages,
    stages.map((_, index) => narrator.book.stage(index + 1)?.lengthMm),
  );
  const certain =
    story.lengthMm !== null &&
    (story.outcome === 'deployed' ||
      (stages.every(({ evidence }) => evidence !== 'probable' && evidence !== 'assumed') &&
        story.outcome !== 'deployed-unconfirmed'));
  story.lengthsMm = allowed.length === 0 && certain ? [story.lengthMm as number] : allowed;
  return { ...story, status: status && viewOf(status, narrator.book) };
}
