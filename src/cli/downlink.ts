import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { FOLDER } from '../../telemetry/archive.js';
import { PACKET_BYTES } from '../../telemetry/codec.js';
import { DownlinkPicker } from '../../telemetry/downlink.js';
import { readPackets } from '../../telemetry/reader.js';
import { codeOf, InputError, onPath } from '../base/files/input-error.js';
import { writeFile } from '../base/files/write.js';
import { count } from '../base/text/format.js';
import type { Result } from './output.js';

function readIfThere(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

export function command({ state, bytes: budgetBytes, out }: { state: string; bytes: number; out: string }): Result {
  const folder = join(state, FOLDER);
  if (budgetBytes < PACKET_BYTES.status)
    throw new InputError(`--bytes must be at least ${PACKET_BYTES.status}, for one status packet`);
  if (dirname(resolve(out)) === resolve(folder) || /^record\.[ab]$/.test(resolve(out).slice(resolve(state).length + 1)))
    throw new InputError(`${out}: that is the daemon's own record; write the downlink elsewhere`);
  const namesNow = () =>
    onPath(folder, () => readdirSync(folder))
      .filter((name) => name.endsWith('.ccsds'))
      .sort();
  const picker = new DownlinkPicker(budgetBytes);
  const partOf = (name: string) => name.replace(/(-events|-deployment)?\.ccsds$/, '');
  // The daemon may thin a file meanwhile, which renames it; for a moment both exist.
  for (const [part, name] of new Map(namesNow().map((one) => [partOf(one), one]))) {
    const read = (one = name) => onPath(join(folder, one), () => readIfThere(join(folder, one)));
    const bytes = read() ?? read(namesNow().find((one) => partOf(one) === part));
    for (const packet of bytes ? readPackets(bytes).packets : []) picker.take(packet);
  }
  const { packets, leftOut, hasStatus } = picker.picked();
  if (packets.length === 0) throw new InputError(`${folder}: it holds no telemetry yet`);
  const all = Buffer.concat(packets);
  writeFile(out, all);
  return {
    json: { packets: packets.length, bytes: all.length, leftOut, hasStatus, file: out },
    lines: [`${count(packets.length, 'packet')}, ${all.length} bytes, written to ${out}; ${leftOut} left out`],
  };
}
