import type { Command } from 'commander';
import { definer, each, group, type Show } from './define.js';

const withCase = (command: Command): Command =>
  command
    .option('--set <key=value>', 'change a key of the case, such as windMps=12 or thresholds.snrDb=3; repeat it', each)
    .option('--length <mm>', 'short for --set antenna.lengthMm')
    .option('--recording <path>', 'take the antenna from a recording')
    .option('--pointing <deg>', 'short for --set antenna.pointingDeg')
    .option('--compare', 'every deployment state, side by side')
    .option('--sweep <key=from:to:step|a,b,c>', 'a row for each value of any key')
    .option('--csv <dir>', 'write the figures as CSV files')
    .option('--svg <dir>', 'write plots');

export function addLinkCommands(program: Command, show: Show): void {
  const command = definer(
    group(program, 'link', 'what the antenna gives the payload; a case is a YAML or JSON file', 'link gnssr --compare'),
    show,
  );
  const signal = ['--signal <name>', 'L1CA, L2C or E1'] as const;

  withCase(
    command('gnssr [case]', 'the reflectometry budget', () => import('./link/gnssr.js'), [
      'link gnssr --length 300 --svg plots',
      'link gnssr --compare',
      'link gnssr case.yaml --sweep windMps=3:15:2',
    ]),
  ).option(...signal);

  withCase(
    command('radiometer [case]', 'the radiometer budget', () => import('./link/radiometer.js'), [
      'link radiometer --set kind=soil',
      'link radiometer --sweep lengthMm=90,300,420,506',
    ]),
  );

  withCase(
    command('orbit [case]', 'both instruments along an orbit', () => import('./link/orbit.js'), [
      'link orbit --days 1 --svg plots',
      'link orbit --tle 3cat4.tle --gnss gps.json --libration 15',
    ]),
  )
    .option(...signal)
    .option('--tle <file>', 'the satellite, as a TLE or OMM (default: the planned circular orbit)')
    .option('--gnss <file>', 'the transmitters, as TLEs or OMM; repeat it (default: a nominal constellation)', each)
    .option('--start <time>', 'in UTC, such as 2027-03-01T12:00 (default: the elements’ epoch)')
    .option('--days <n>', 'short for --set orbit.days (default: 1)')
    .option('--step <s>', 'short for --set orbit.stepS (default: 30)')
    .option('--libration <deg>', 'short for --set orbit.librationDeg');
}
