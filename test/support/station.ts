// What a ground station makes of packets, written from the KISS and AX.25 specifications.

const address = (call, last) => [...[...call.padEnd(6)].map((letter) => letter.charCodeAt(0) << 1), 0x60 | last];
export const ax25 = (payload) => Buffer.from([...address('CQ', 0), ...address('SAT1', 1), 0x03, 0xf0, ...payload]);
export const kiss = (frame, command = 0) =>
  Buffer.from([
    0xc0,
    command,
    ...[...frame].flatMap((byte) => ({ 192: [0xdb, 0xdc], 219: [0xdb, 0xdd] })[byte] ?? byte),
    0xc0,
  ]);

export const pieces = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
export const bytesOf = (packets) => Buffer.concat(packets.map(({ bytes }) => bytes));

/** Another subsystem's packet, with no CRC. */
export function foreign(apid, seq, length) {
  const packet = Buffer.from(Array.from({ length }, (_, at) => (at * 37 + seq * 11) % 256));
  packet.writeUInt16BE(0x0800 | apid, 0);
  packet.writeUInt16BE(0xc000 | seq, 2);
  packet.writeUInt16BE(length - 7, 4);
  return packet;
}
