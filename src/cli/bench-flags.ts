import { type Command, Option } from 'commander';
import { definer, each, real, reals, type Show, whole } from './define.js';

const PROCEDURES = `
Procedures (* burns, so it needs --fire):
  checkout        link quality, each heater's resistance, switches and sensors (the default)
  conformance *   every rule of the board protocol, on dummy loads
  fire *          one stage's ladder (--stage), or one burn (--heater, --ms)
  deploy *        the flight controller itself, with a short hold and no spin gate
  characterise *  repeated releases of one stage, and a proposed burnMs ladder
  FILE.yaml       your own steps, limits, waits and prompts

A fault is written as in "nads sim", such as "frame-loss rate=0.2 onBurn=2 forS=5".
drop, damage, delay, cut and restart are short for frame-loss, frame-damage, frame-late,
unplug and host-restart.`;

const port = () => new Option('--port <path|sim>', 'the board’s serial port, or sim to rehearse').makeOptionMandatory();
const yes = () => new Option('--yes', 'do not ask for the typed confirmation');

export function addBenchCommands(program: Command, show: Show): void {
  const command = definer(program, show);

  command(
    'bench [procedure]',
    'test a board and its mechanism, and write a report',
    () => import('./bench/bench.js'),
    [
      'bench --port /dev/ttyUSB0',
      'bench --port sim conformance --fire',
      'bench --port /dev/ttyUSB0 deploy --fire --fault "cut onBurn=2 afterS=1 forS=3"',
      'bench --port sim characterise --stage unlock --volts 7.3,8.2 --temps=-20,20 --fire --yes',
    ],
    PROCEDURES,
  )
    .addOption(port())
    .option('--mission <file>', 'a mission file (default: the built-in 3Cat-4 NADS)')
    .option('--fire', 'allow burns')
    .addOption(yes())
    .option('--out <dir>', 'where to write the run’s files (default: a new folder in nads-bench)')
    .option('--junit <file>', 'write a copy of the JUnit XML here')
    .option('--scenario <name|file>', 'sim: its hardware and faults; deploy on a port: its link and host faults')
    .option('--fault <fault>', 'one more fault; repeat it', each)
    .option('--seed <n>', 'the seed of all chance (default: 1)', whole('--seed', 0, 2 ** 32 - 1))
    .option('--stage <name|n>', 'fire, characterise: the stage')
    .option('--heater <n>', 'fire, characterise: only this heater', whole('--heater', 0, 31))
    .option('--ms <n>', 'fire, characterise: the longest burn (default: the top rung)', whole('--ms', 1, 600_000))
    .option('--override <gate>', 'waive battery, temperature, or in deploy hold or record; repeat it', each)
    .option('--wait <s>', 'deploy: how long to bear a closed gate or silence (default: 120)', real('--wait', 1, 1e6))
    .option('--repeats <n>', 'characterise: releases at each condition (default: 5)', whole('--repeats', 1, 100))
    .option('--volts <list>', 'characterise: supply voltages to ask for', reals('--volts', 0, 60))
    .option('--temps <list>', 'characterise: temperatures to ask for, in °C', reals('--temps', -273, 500))
    .option('--margin <percent>', 'characterise: over the slowest release (default: 50)', real('--margin', 0, 1000))
    .option('--overload <n>', 'conformance: a channel wired to draw too much', whole('--overload', 0, 31))
    .option('--reset', 'conformance: you will reset the board when told');

  command('ports', 'list the serial ports, and whether you may open them', () => import('./bench/ports.js'), ['ports']);

  command(
    'monitor',
    'type requests to a board, and read its replies decoded',
    () => import('./bench/monitor.js'),
    ['monitor --port /dev/ttyUSB0'],
    '\nType a request such as "status" or "probe 0", or "help". The sequence number and CRC are added.',
  )
    .addOption(port())
    .option('--fire', 'allow ARM and BURN')
    .addOption(yes());
}
