import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER } from '../../telemetry/archive.js';
import type { Packet } from '../../telemetry/codec.js';
import { type Reading, readPackets } from '../../telemetry/reader.js';
import { SEQ_MODULUS } from '../../telemetry/space-packet.js';
import { InputError, onPath } from '../base/files/input-error.js';
import { MIB, readBytes } from '../base/files/read.js';

/** The largest cap that a recorder can be given. */
const LIMIT_MIB = 64;

/** Our packets, each once, in on-board order. */
export interface Recording extends Reading {
  duplicates: number;
}

/** Start, then monotonic time, then the sequence count, which may wrap. The wall clock plays no part. */
function onBoardOrder(a: Packet, b: Packet): number {
  const ahead = ((a.seq - b.seq + SEQ_MODULUS * 1.5) % SEQ_MODULUS) - SEQ_MODULUS / 2;
  return a.boot - b.boot || a.uptimeMs - b.uptimeMs || ahead || a.bytes.compare(b.bytes);
}

/** The APIDs of one controller. A mission may change its APID between starts; two APIDs in one start are two controllers. */
function apidsOfOne(packets: readonly Packet[]): Set<number> {
  const byApid = new Map<number, { count: number; boots: Set<number> }>();
  for (const { apid, boot } of packets) {
    const { count = 0, boots = new Set<number>() } = byApid.get(apid) ?? {};
    byApid.set(apid, { count: count + 1, boots: boots.add(boot) });
  }
  const [ours, taken] = [new Set<number>(), new Set<number>()];
  for (const [apid, { boots }] of [...byApid].sort(([, a], [, b]) => b.count - a.count)) {
    if ([...boots].some((boot) => taken.has(boot))) continue;
    ours.add(apid);
    for (const boot of boots) taken.add(boot);
  }
  return ours;
}

/** If two controllers share a recording, the one with the most packets is read, and the other counts as foreign. */
export function mergeRecordings(files: readonly Uint8Array[]): Recording {
  const readings = files.map(readPackets);
  const all = readings.flatMap(({ packets }) => packets);
  const ours = apidsOfOne(all);
  const foreign: Record<string, number> = {};
  const others = all.filter(({ apid }) => !ours.has(apid)).map(({ apid }) => [apid, 1] as const);
  for (const [apid, count] of [...others, ...readings.flatMap((reading) => Object.entries(reading.foreign))]) {
    foreign[apid] = (foreign[apid] ?? 0) + count;
  }
  const sorted = all.filter(({ apid }) => ours.has(apid)).sort(onBoardOrder);
  const packets = sorted.filter((packet, at) => !sorted[at - 1]?.bytes.equals(packet.bytes));
  const damagedBytes = readings.reduce((sum, reading) => sum + reading.damagedBytes, 0);
  return { packets, duplicates: sorted.length - packets.length, damagedBytes, foreign };
}

function filesAt(path: string): string[] {
  if (!onPath(path, () => statSync(path)).isDirectory()) return [path];
  const folder = existsSync(join(path, FOLDER)) ? join(path, FOLDER) : path;
  const names = onPath(folder, () => readdirSync(folder)).filter((name) => /\.ccsds$/i.test(name));
  if (names.length === 0) throw new InputError(`${path}: the folder holds no .ccsds file`);
  return names.sort().map((name) => join(folder, name));
}

/** Each path is a file, a folder of `.ccsds` files, or a daemon's state folder. */
export function loadRecording(paths: readonly string[]): Recording {
  let totalBytes = 0;
  const files = paths.flatMap(filesAt).map((path) => {
    const bytes = readBytes(path, LIMIT_MIB * MIB);
    totalBytes += bytes.length;
    if (totalBytes > LIMIT_MIB * MIB)
      throw new InputError(`${path}: takes the input past the limit of ${LIMIT_MIB} MiB`);
    return bytes;
  });
  const recording = mergeRecordings(files);
  if (recording.packets.length > 0) return recording;
  const others = Object.entries(recording.foreign).map(([apid, count]) => `${count} of APID ${apid}`);
  const holds = others.length > 0 ? `only other packets: ${others.slice(0, 8).join(', ')}` : `${totalBytes} bytes`;
  throw new InputError(`${paths.join(', ')}: no nads telemetry packet; it holds ${holds}`);
}
