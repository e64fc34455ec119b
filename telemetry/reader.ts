import { decodeTelemetry, type Packet } from './codec.js';
import { apidAt, asBuffer, findPacket, lengthAt, PRIMARY_BYTES } from './space-packet.js';

/** Every byte read is in one of our packets, in a foreign packet, or damaged. */
export interface Reading {
  packets: Packet[];
  damagedBytes: number;
  /** Other subsystems' packets, counted by APID. */
  foreign: Record<number, number>;
}

/** Others' packets may have no CRC, so bytes count as theirs only if headers tile the stretch exactly. */
function apidsTiling(bytes: Buffer, start: number, end: number, ours: Set<number>): number[] | null {
  const apids: number[] = [];
  let at = start;
  while (at + PRIMARY_BYTES < end) {
    const apid = apidAt(bytes, at);
    if (bytes.readUInt8(at) >> 5 !== 0 || bytes.readUInt32BE(at) === 0 || ours.has(apid)) return null;
    apids.push(apid);
    at += lengthAt(bytes, at);
  }
  return at === end ? apids : null;
}

export function readPackets(recording: Uint8Array): Reading {
  const bytes = asBuffer(recording);
  const reading: Reading = { packets: [], damagedBytes: 0, foreign: {} };
  const between: [number, number][] = [];
  let readTo = 0;
  for (let found = findPacket(bytes, 0, 'telemetry'); found; ) {
    const packet = decodeTelemetry(found.packet);
    const end = found.at + found.packet.length;
    if (packet) {
      if (found.at > readTo) between.push([readTo, found.at]);
      reading.packets.push(packet);
      readTo = end;
    }
    found = findPacket(bytes, packet ? end : found.at + 1, 'telemetry');
  }
  between.push([readTo, bytes.length]);

  const ours = new Set(reading.packets.map(({ apid }) => apid));
  for (const [start, end] of between) {
    const apids = apidsTiling(bytes, start, end, ours);
    if (!apids) reading.damagedBytes += end - start;
    for (const apid of apids ?? []) reading.foreign[apid] = (reading.foreign[apid] ?? 0) + 1;
  }
  return reading;
}
