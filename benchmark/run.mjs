// `npm run bench [-- PART...]`. Builds the benchmark as the product is built, and runs it.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ES_MODULE } from '../scripts/build.mjs';

const outfile = join(ES_MODULE.absWorkingDir, 'node_modules/.cache/nads-benchmark.mjs');
await build({ ...ES_MODULE, entryPoints: ['benchmark/main.ts'], outfile });
// Extra certificates slow every start of Node by the same amount, which would flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
const options = { stdio: 'inherit', env, cwd: ES_MODULE.absWorkingDir };
process.exitCode = spawnSync(process.execPath, ['--expose-gc', outfile, ...process.argv.slice(2)], options).status ?? 1;
