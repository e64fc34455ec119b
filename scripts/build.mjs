// Bundles the command line and the library into dist/. One bundle starts faster, in less memory, than many files.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const root = fileURLToPath(new URL('..', import.meta.url));
const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

export const bundleOptions = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // These load native code from their own folders.
  external: ['@serialport/bindings-cpp', '@lydell/node-pty'],
  // Under Node both resolve to CommonJS, from which unused code cannot be dropped.
  alias: { rxjs: join(folderOf('rxjs'), 'dist/esm/index.js'), yaml: join(folderOf('yaml'), 'browser/index.js') },
  conditions: ['module'],
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
};

function notices(inputs) {
  const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}`;
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const dist = join(root, 'dist');
  rmSync(dist, { recursive: true, force: true });
  const { metafile } = await build({
    ...bundleOptions,
    entryPoints: { nads: 'src/cli/main.ts', index: 'src/index.ts' },
    outdir: dist,
    chunkNames: 'parts/[name]-[hash]',
    splitting: true,
    metafile: true,
  });
  chmodSync(join(dist, 'nads.js'), 0o755);
  writeFileSync(join(dist, 'THIRD-PARTY.txt'), notices(Object.keys(metafile.inputs)).join('\n\n----\n\n'));
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', join(root, 'tsconfig.types.json')], {
    stdio: 'inherit',
  });
}
