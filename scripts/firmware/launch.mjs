// Bundles the emulator and runs it in this process, where a signal reaches it; run-ts.mjs would start a child.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, stop } from 'esbuild';
import { ES_MODULE } from '../build.mjs';

const root = ES_MODULE.absWorkingDir;
// Several may start at once.
const outfile = join(root, 'node_modules/.cache', `emulate-${process.pid}.mjs`);
await build({ ...ES_MODULE, entryPoints: ['scripts/firmware/emulate.ts'], outfile });
await stop();
const { main } = await import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));

// npm runs a script in the package's folder, but the user's paths start from their own.
if (process.env.npm_lifecycle_event === 'emulate') process.chdir(process.env.INIT_CWD);
process.exit(await main(join(root, 'hal/firmware/build/nads.hex')));
