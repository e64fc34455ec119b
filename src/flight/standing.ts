import { closedGates, isAuthorised, isHeld } from '../../states/conditions.js';
import type { Context } from '../../states/context.js';
import { isInDoubt, nextStage, outcomeOf, stageInHand } from '../../states/evidence.js';
import { type Snapshot, type StateName, stateOf } from '../../states/machine.js';
import { type Mission, STOWED_MM } from '../../states/mission.js';
import type { Progress } from '../../states/progress.js';
import type { Wait } from '../../telemetry/vocabulary.js';

/** How far the stages are believed to be out, counting only an unbroken run from the first. */
export function lengthOf({ stages }: Mission, progress: Progress): number | null {
  if (stages[0]?.lengthMm == null) return null;
  const held = progress.stages.findIndex(({ evidence }) => evidence === 'pending' || evidence === 'failed');
  return stages[(held < 0 ? stages.length : held) - 1]?.lengthMm ?? STOWED_MM;
}

const ONLY_WAIT: Partial<Record<StateName, Wait[]>> = {
  starting: ['start'],
  refused: ['mission'],
  stopped: [],
  probing: ['burn'],
  recording: ['burn'],
  arming: ['burn'],
  rechecking: ['burn'],
  igniting: ['burn'],
  burning: ['burn'],
};

/** Not only what the sequence waits for now but all that would stop it next, since the next contact is hours away. */
function waitsOf(state: StateName, context: Context): Wait[] {
  const { progress, facts } = context;
  const only = ONLY_WAIT[state];
  if (only) return only;
  if (state === 'stopping') return facts.board === 'silent' ? ['board', 'heaterOff'] : ['heaterOff'];
  if (state === 'watching' && isAuthorised(context)) return ['burn'];
  const next = nextStage(progress);
  const waits: (Wait | false)[] = [context.settleUntilMs !== null && 'settling'];
  if (typeof next === 'number') {
    const [held, authorised] = [isHeld(context), isAuthorised(context)];
    const coolsLast = (context.coolUntilMs[next] ?? -Infinity) > (held ? (context.holdUntilMs ?? 0) : -Infinity);
    waits.push(held && 'hold', progress.inhibited && 'resume', !authorised && 'command');
    waits.push(coolsLast && (state === 'cooling' || state === 'holding') && 'cooling', ...closedGates(context));
  } else {
    waits.push(next === 'halted' && 'operator', context.repeatAtMs !== null && 'repeat');
    waits.push(next === 'halted' && progress.inhibited && 'resume');
  }
  return waits.filter((wait) => wait !== false);
}

/** The part of the status whose every change is worth a packet. */
export function standingOf(snapshot: Snapshot) {
  const { context } = snapshot;
  const { mission, progress, facts } = context;
  const state = stateOf(snapshot);
  const stage = stageInHand(progress);
  return {
    state,
    outcome: outcomeOf(progress),
    lengthMm: lengthOf(mission, progress),
    stage: stage < 0 ? null : stage + 1,
    waitingFor: waitsOf(state, context),
    lastEnd: context.end ?? ('none' as const),
    authority: progress.authority,
    inhibited: progress.inhibited,
    overrides: context.overrides,
    recordWritable: facts.recordWritable,
    board: facts.board,
    needsPower: facts.board === 'silent' && (stage >= 0 || state === 'stopping'),
    stages: progress.stages.map((one) => ({ evidence: one.evidence, attempts: one.attempts, inDoubt: isInDoubt(one) })),
  };
}
