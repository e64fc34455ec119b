// What each folder may import besides itself and src/base. docs/architecture.md gives the reasons.
const FLIGHT = ['states', 'hal', 'telemetry', 'src/flight'];
const BELOW_BENCH = [...FLIGHT, 'sim', 'src/antenna', 'src/link', 'src/campaign', 'src/ground'];
const ALLOWED = {
  'src/base': [],
  states: [],
  hal: [],
  telemetry: [],
  'src/antenna': [],
  sim: ['hal'],
  'src/link': ['src/antenna'],
  'src/flight': FLIGHT,
  'src/campaign': [...FLIGHT, 'sim'],
  'src/ground': [...FLIGHT, 'src/antenna', 'src/link'],
  'src/bench': BELOW_BENCH,
  'src/cli': [...BELOW_BENCH, 'src/bench'],
};

module.exports = {
  forbidden: [
    ...Object.entries(ALLOWED).map(([folder, allowed]) => ({
      name: `layer-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: { path: '^(states|hal|telemetry|sim|src)/', pathNot: `^(${[folder, 'src/base', ...allowed].join('|')})/` },
    })),
    { name: 'states-do-no-io', severity: 'error', from: { path: '^states/' }, to: { dependencyTypes: ['core'] } },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-missing', severity: 'error', from: {}, to: { couldNotResolve: true } },
    { name: 'no-dev-packages', severity: 'error', from: {}, to: { dependencyTypes: ['npm-dev', 'npm-no-pkg'] } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
