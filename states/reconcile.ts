import type { Stage } from './mission.js';
import { freshStage, isTouched, type Progress, type StageProgress } from './progress.js';

const shareHeater = (stage: Stage, past: StageProgress) =>
  past.heaters.some(({ heater }) => stage.heaters.includes(heater));

function conflictOf(stages: readonly Stage[], past: StageProgress, history: StageProgress[]): string | null {
  const heirs = stages.filter((stage) => shareHeater(stage, past));
  const what = `stage "${past.name}" is on record with heaters ${past.heaters.map(({ heater }) => heater).join(', ')}`;
  if (heirs.length > 1) return `${what}, which the mission now splits between stages`;
  const [heir] = heirs;
  if (heir) {
    const merged = history.some((other) => other !== past && shareHeater(heir, other));
    return merged ? `${what}, which the mission now joins with another recorded stage in "${heir.name}"` : null;
  }
  const namesake = stages.find(({ name }) => name === past.name);
  const startsAfresh = namesake && !history.some((other) => shareHeater(namesake, other));
  return startsAfresh ? `${what}, but the mission now gives it none of them` : null;
}

function carryOver(stage: Stage, past: StageProgress): StageProgress {
  const added = freshStage(stage).heaters.filter(({ heater }) => !past.heaters.some((old) => old.heater === heater));
  const named = past.retry?.burn?.heater ?? null;
  const retry = named === null || stage.heaters.includes(named) ? past.retry : null;
  return { ...past, name: stage.name, heaters: [...past.heaters, ...added], retry };
}

/**
 * Fits a record to a mission that may have been edited since. Attempts follow the heaters they were made on.
 * Where that has no single answer, the record is kept whole and `conflict` says why nothing may burn.
 */
export function reconcile(stages: readonly Stage[], saved: Progress): { progress: Progress; conflict: string | null } {
  const history = [...saved.stages, ...saved.setAside].filter((past) => isTouched(past) || past.retry);
  const conflict = history.map((past) => conflictOf(stages, past, history)).find(Boolean);
  if (conflict) return { progress: { ...saved, stages: stages.map(freshStage), setAside: history }, conflict };
  const carried = stages.map((stage) => {
    const past = history.find((candidate) => shareHeater(stage, candidate));
    return past ? carryOver(stage, past) : freshStage(stage);
  });
  const setAside = history.filter((past) => !stages.some((stage) => shareHeater(stage, past)));
  return { progress: { ...saved, stages: carried, setAside }, conflict: null };
}
