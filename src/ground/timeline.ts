import { outcomePhrase } from '../../telemetry/phrases.js';
import { clockTime, count } from '../base/text/format.js';
import { adviceLines, stageLines } from '../flight/status-view.js';
import type { Recording } from './recording.js';
import type { Story } from './story.js';

/** The timeline and the outcome, as `demo` and `replay` print them. */
export function storyLines(story: Story, withDetail: boolean): string[] {
  const lines: string[] = [];
  let lastBoot = 0;
  for (const { boot, uptimeMs, text, detail } of story.timeline) {
    if (detail && !withDetail) continue;
    if (boot !== lastBoot) lines.push(`Start ${boot}`);
    lastBoot = boot;
    lines.push(`${clockTime(uptimeMs).padStart(14)}  ${text}`);
  }
  const { status, burns } = story;
  lines.push('', `Outcome: ${outcomePhrase(story)}, after ${count(burns.length, 'burn')}`);
  if (status) lines.push(...stageLines(status));
  if (status && status.outcome !== 'deployed') lines.push(...adviceLines(status, 'nads ctl'));
  return lines;
}

export function accountLine({ packets, duplicates, damagedBytes, foreign }: Recording, { gaps }: Story): string {
  const others = Object.values(foreign).reduce((sum, one) => sum + one, 0);
  const counts = {
    packet: packets.length,
    duplicate: duplicates,
    gap: gaps.length,
    'damaged byte': damagedBytes,
    'foreign packet': others,
  };
  return `Recording: ${Object.entries(counts)
    .map(([noun, n]) => count(n, noun))
    .join(', ')}`;
}

/** The JSON keys that `demo` and `replay` share. */
export function storyJson(recording: Recording, story: Story, withDetail: boolean) {
  const { outcome, lengthMm, burns, gaps, status } = story;
  const { packets, duplicates, damagedBytes, foreign } = recording;
  const timeline = story.timeline.filter(({ detail }) => withDetail || !detail).map(({ detail: _, ...line }) => line);
  return {
    outcome,
    lengthMm,
    burns,
    packets: packets.length,
    duplicates,
    gaps,
    damagedBytes,
    foreign,
    status,
    timeline,
  };
}
