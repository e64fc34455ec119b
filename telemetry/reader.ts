import { decodeTelemetry, type Packet } from './codec.js';
import { asBuffer, findPacket } from './space-packet.js';

/** Our packets in one of the recorder's files, and how many bytes are none of theirs. */
export function readPackets(recording: Uint8Array): { packets: Packet[]; damagedBytes: number } {
  const bytes = asBuffer(recording);
  const packets: Packet[] = [];
  let damagedBytes = bytes.length;
  for (let found = findPacket(bytes, 0, 'telemetry'); found; ) {
    const packet = decodeTelemetry(found.packet);
    if (packet) packets.push(packet);
    if (packet) damagedBytes -= packet.bytes.length;
    found = findPacket(bytes, found.at + (packet?.bytes.length ?? 1), 'telemetry');
  }
  return { packets, damagedBytes };
}
