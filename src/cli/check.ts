import { readdirSync } from 'node:fs';
import { fileStorage } from '../../hal/node/files.js';
import { type Loaded, loadRecord } from '../../hal/record-load.js';
import { onPath } from '../base/files/input-error.js';
import { printable, shellWord } from '../base/text/format.js';
import { missionHash } from '../flight/description.js';
import { missionProblems, recordProblems } from '../flight/launch-check.js';
import { loadMission } from '../flight/mission-file.js';
import { type FlightRecord, RECORD_FORMAT } from '../flight/record.js';
import type { Result } from './output.js';

function readRecord(state: string): Promise<Loaded<FlightRecord>> {
  // A mistyped folder must not pass as a clean one.
  onPath(state, () => readdirSync(state));
  return new Promise((resolve) => loadRecord(fileStorage(state), RECORD_FORMAT, resolve));
}

export async function command({ mission: file, state }: { mission?: string; state?: string }): Promise<Result> {
  const mission = loadMission(file);
  const inRecord = state === undefined ? [] : recordProblems(mission, await readRecord(state));
  const problems = [
    ...missionProblems(mission).map((problem) => `${file}: ${problem}`),
    ...inRecord.map((problem) => `${state}: ${problem}`),
  ];
  const ok = problems.length === 0;
  const hash = missionHash(mission).toString(16).padStart(8, '0');
  const what = `${printable(mission.name)} (settings ${hash})${state === undefined ? '; no state folder was checked' : `, with ${state}`}`;
  const cure = inRecord.length > 0 ? [`Once it is re-stowed, run: nads reset --state ${shellWord(state ?? '')}`] : [];
  return {
    bad: !ok,
    json: { ok, problems, hash, mission },
    lines: [`${ok ? 'Fit' : 'NOT fit'} for launch: ${what}`, ...problems.map((problem) => `  ${problem}`), ...cure],
  };
}
