import { crc16 } from '../src/base/crc/crc.js';

// The line format of docs/protocol.md.

export const FRAME_MAX_BYTES = 128;
export type Mark = '>' | '<';
export type Args = Record<string, number>;

export interface Frame {
  seq: number;
  verb: string;
  /** Words that are not `key=integer` are left out, like keys that the reader does not know. */
  args: Args;
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));
const hex16 = (value: number) => `${HEX[value >> 8]}${HEX[value & 0xff]}`;
const CRC_TEXT_BYTES = 5;
const FRAME = /([<>])([0-9A-Fa-f]{2}) +([!-)+-;=?-~]+)([ -)+-;=?-~]*)\*([0-9A-F]{4})\r?$/;
const INTEGER = /^-?\d{1,15}$/;

/** `body` is the verb and its arguments, such as `ARM ch=0 id=1`. */
export function encodeFrame(mark: Mark, seq: number, body: string): Buffer {
  const bytes = Buffer.from(`${mark}${HEX[seq]} ${body}*0000\n`, 'latin1');
  const starAt = bytes.length - CRC_TEXT_BYTES - 1;
  bytes.write(hex16(crc16(bytes, 0, starAt)), starAt + 1, 'latin1');
  return bytes;
}

function argsOf(text: string): Args {
  const args: Args = {};
  for (const word of text.split(' ')) {
    const equalsAt = word.indexOf('=');
    const value = word.slice(equalsAt + 1);
    if (equalsAt > 0 && INTEGER.test(value)) args[word.slice(0, equalsAt)] = Number(value);
  }
  return args;
}

/** Reads one line, without its LF. Null if it is damaged, too long, or for the other side. */
export function decodeFrame(mark: Mark, line: Buffer): Frame | null {
  if (line.length >= FRAME_MAX_BYTES) return null;
  const text = line.toString('latin1');
  const match = FRAME.exec(text);
  if (match?.[1] !== mark) return null;
  const [, , seq = '', verb = '', rest = '', crc] = match;
  if (hex16(crc16(line, match.index, text.lastIndexOf('*'))) !== crc) return null;
  return { seq: Number.parseInt(seq, 16), verb, args: argsOf(rest) };
}
