import { type Command, Option } from 'commander';
import { definer, each, group, real, reals, type Show, whole } from './define.js';

const mhz = (about: string) => new Option('--mhz <list>', about).argParser(reals('--mhz', 0.001, 1e6));
const jobs = () => new Option('--jobs <n>', 'threads (default: one for each core)').argParser(whole('--jobs', 1, 256));
const length = (about: string) => new Option('--length <mm>', about).argParser(real('--length, in mm,', 11, 515));
const s1p = () => new Option('--s1p <file>', 'your measured S11, as a Touchstone file');
const diameter = () =>
  new Option('--diameter <mm>', 'the helix’s diameter (default: 68.1; the paper also prints 61.8)').argParser(
    real('--diameter', 40, 80),
  );

export function addAntennaCommands(program: Command, show: Show): void {
  const command = definer(
    group(program, 'antenna', 'design, solve and check the helix, in any state', 'antenna pattern --length 300'),
    show,
  );

  command('design', 'size an axial-mode helix by the paper’s method', () => import('./antenna/design.js'), [
    'antenna design',
    'antenna design --band 2200-2290:11 --band 2025:10 --deck s-band.nec',
  ])
    .option(
      '--band <mhz[-mhz][:dbi]>',
      'a band, and the directivity it needs; repeat it (default: those of 3Cat-4)',
      each,
    )
    .option('--circumference <mm>', 'default: the middle of the axial-mode window', real('--circumference', 1, 1e5))
    .option('--pitch <mm>', 'the spacing of the turns (default: a pitch angle of 13.5°)', real('--pitch', 0.1, 1e5))
    .option('--turns <n>', 'default: the fewest that give the directivity', real('--turns', 1, 100))
    .option('--wire <mm>', 'the wire’s diameter (default: 1)', real('--wire', 0.01, 100))
    .option('--margin <percent>', 'taken off the estimate in dB (default: 20)', real('--margin', 0, 90))
    .option('--estimate <name>', 'which estimate sizes it: kraus (default) or array')
    .option('--deck <file>', 'write it as a NEC deck, over an infinite ground');

  command('pattern', 'the gain and pattern at a length, or of your own file', () => import('./antenna/pattern.js'), [
    'antenna pattern --length 300 --svg plots',
    'antenna pattern --file farfield.txt@1575.42 --s1p helix.s1p',
  ])
    .addOption(length('how far it is out (default: each stop of the mechanism)'))
    .option('--state <name>', 'deployed or stowed, in place of --length')
    .option('--recording <path>', 'each length that this telemetry allows, in place of --length')
    .addOption(mhz('frequencies (default: the paper’s four)'))
    .option('--file <file[@mhz]>', 'your own pattern: CSV, or CST far-field text; repeat it', each)
    .addOption(s1p())
    .option('--csv <file>', 'write gain and axial ratio against angle')
    .option('--svg <dir>', 'write polar cuts, axial ratio, and gain against length');

  command('comply', 'check the paper’s eight requirements', () => import('./antenna/comply.js'), [
    'antenna comply --table table12',
    'antenna comply --solver cup',
    'antenna comply --measurements chamber.csv --s1p helix.s1p --stowed 87,87,27.5',
  ])
    .option('--table <name>', 'one of the paper’s tables, or all (default: table14, the flight model)')
    .option('--solver <ground>', 'our solver, on one of the grounds of "antenna grounds"')
    .option('--measurements <file>', 'your table of figures by frequency')
    .option('--pattern <file[@mhz]>', 'your pattern file; repeat it', each)
    .addOption(s1p())
    .option('--stowed <w,d,h>', 'your stowed size in mm', reals('--stowed', 0.1, 1e5));

  command(
    'grounds',
    'the paper’s ground-plane study, with our figures beside its own',
    () => import('./antenna/grounds.js'),
    ['antenna grounds --svg grounds.svg', 'antenna grounds --only cup,shield'],
  )
    .option('--only <names>', 'these grounds, and "sweeps" for the cup sweeps')
    .addOption(diameter())
    .option('--csv <file>', 'write the table')
    .option('--svg <file>', 'write the plots')
    .addOption(jobs());

  command('match', 'S11 against how much of the first turn lies flat', () => import('./antenna/match.js'), [
    'antenna match --svg match.svg',
  ])
    .option('--flat <turns>', 'the shares of a turn to try (default: 0,0.1,0.2,0.25,0.3,0.5)', reals('--flat', 0, 0.9))
    .addOption(s1p())
    .option('--csv <file>', 'write the sweeps')
    .option('--svg <file>', 'write the plot')
    .addOption(jobs());

  command('solve <deck>', 'solve a NEC-2 deck with the wire solver', () => import('./antenna/solve.js'), [
    'antenna solve helix.nec --csv pattern.csv',
  ])
    .addOption(mhz('frequencies, in place of the deck’s'))
    .option('--csv <file>', 'write the whole sphere, in both hands')
    .option('--step <deg>', 'its step: 1, 2, 3, 5 (default), 10 or 15', whole('--step', 1, 15))
    .option('--currents <file>', 'write each segment’s current, as CSV')
    .option('--svg <file>', 'write polar cuts through the peak')
    .addOption(jobs());

  command('deck', 'our own geometry, as a NEC-2 deck', () => import('./antenna/deck.js'), [
    'antenna deck --ground cup --length 300 --coil packed --out stuck.nec',
  ])
    .option('--ground <name>', 'one of the grounds of "antenna grounds"', 'shield')
    .addOption(length('how far it is out (default: 506)'))
    .option('--coil <way>', 'part-way: even or packed', 'even')
    .addOption(mhz('frequencies (default: the paper’s four)'))
    .option('--out <file>', 'write here, not to standard output');
}
