import type { Fault } from '../../sim/faults.js';
import { oneFrom } from '../base/text/words.js';
import { loadScenario } from '../campaign/scenario-file.js';
import { conformance } from './conformance/conformance.js';

export interface BenchOptions {
  port: string;
  mission?: string;
  scenario?: string;
  seed?: number;
  overload?: number;
  reset?: boolean;
}

export function planOf(name: string | undefined, options: BenchOptions) {
  oneFrom(name, ['conformance'], 'procedure');
  const scenario = loadScenario(options);
  const boardFaults: Fault[] = scenario.faults;
  return { procedure: conformance(options), scenario, boardFaults, notes: [] };
}
