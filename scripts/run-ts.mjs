// `node scripts/run-ts.mjs FILE [ARGUMENTS]`: bundles a TypeScript script as the product is bundled, and runs it.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ES_MODULE } from './build.mjs';

const [script, ...given] = process.argv.slice(2);
const outfile = join(ES_MODULE.absWorkingDir, 'node_modules/.cache', `${script.replace(/\W/g, '-')}.mjs`);
await build({ ...ES_MODULE, external: [...ES_MODULE.external, 'puppeteer-core'], entryPoints: [script], outfile });
// Extra certificates slow every start of Node by the same amount, which would flatter the benchmark's ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
const options = { stdio: 'inherit', env, cwd: ES_MODULE.absWorkingDir };
process.exitCode = spawnSync(process.execPath, ['--expose-gc', outfile, ...given], options).status ?? 1;
