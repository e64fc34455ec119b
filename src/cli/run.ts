import './no-optimiser.js';
import { runDaemon } from '../flight/daemon/daemon.js';
import { loadMission } from '../flight/mission-file.js';
import payload from '../link/payload.json' with { type: 'json' };
import { type Common, logger, type Result, stopSignal } from './output.js';

export async function command(
  options: Common & { port: string; state: string; mission?: string; udp?: string },
): Promise<Result> {
  const json = await runDaemon({
    stopAsked: stopSignal(),
    port: options.port,
    stateDir: options.state,
    mission: loadMission(options.mission),
    missionFile: options.mission ?? 'the built-in mission',
    payload,
    udp: options.udp,
    log: logger(options),
  });
  return { json, lines: [] };
}
