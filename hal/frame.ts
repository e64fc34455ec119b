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

// Written on bytes, with no regular expression: a campaign passes a hundred million frames through here.

const HEX = Buffer.from('0123456789ABCDEF');
const [LF, CR, SPACE, STAR, MINUS, ZERO, LESS, EQUALS, MORE, TILDE] = [10, 13, 32, 42, 45, 48, 60, 61, 62, 126];
/** The mark, two digits and a space; the star and four digits. */
const [HEAD_BYTES, CRC_BYTES] = [4, 5];
/** More would not be exact. */
const DIGITS_MAX = 15;

function writeHex(bytes: Buffer, at: number, digits: number, value: number): void {
  for (let digit = 0; digit < digits; digit++)
    bytes[at + digit] = HEX[(value >> (4 * (digits - 1 - digit))) & 15] as number;
}

/** `body` is the verb and its arguments, such as `ARM ch=0 id=1`. */
export function encodeFrame(mark: Mark, seq: number, body: string): Buffer {
  const starAt = HEAD_BYTES + body.length;
  const bytes = Buffer.allocUnsafe(starAt + CRC_BYTES + 1);
  bytes[0] = mark.charCodeAt(0);
  writeHex(bytes, 1, 2, seq);
  bytes[3] = SPACE;
  for (let at = 0; at < body.length; at++) bytes[HEAD_BYTES + at] = body.charCodeAt(at);
  bytes[starAt] = STAR;
  writeHex(bytes, starAt + 1, 4, crc16(bytes, 0, starAt));
  bytes[starAt + CRC_BYTES] = LF;
  return bytes;
}

function integerIn(text: string, start: number, end: number): number {
  const from = text.charCodeAt(start) === MINUS ? start + 1 : start;
  let value = from < end && end - from <= DIGITS_MAX ? 0 : NaN;
  for (let at = from; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
  }
  return from > start ? 0 - value : value;
}

function readBody(seq: number, body: string): Frame | null {
  const frame: Frame = { seq, verb: '', args: {} };
  for (let at = 0, start = 0, equalsAt = -1; at <= body.length; at++) {
    const code = at < body.length ? body.charCodeAt(at) : SPACE;
    if (code < SPACE || code > TILDE) return null;
    if (code === EQUALS && equalsAt < start) equalsAt = at;
    if (code !== SPACE) continue;
    const value = equalsAt > start ? integerIn(body, equalsAt + 1, at) : NaN;
    if (frame.verb === '') frame.verb = body.slice(start, at);
    else if (!Number.isNaN(value)) frame.args[body.slice(start, equalsAt)] = value;
    start = at + 1;
  }
  return frame.verb === '' ? null : frame;
}

const hexDigit = (code = 0) => Number.parseInt(String.fromCharCode(code), 16);

/** Reads one line, without its LF. Null if it is damaged, too long, or for the other side. */
export function decodeFrame(mark: Mark, line: Buffer): Frame | null {
  const starAt = line.length - CRC_BYTES - (line[line.length - 1] === CR ? 1 : 0);
  if (line.length >= FRAME_MAX_BYTES || line[starAt] !== STAR) return null;
  let markAt = starAt;
  while (markAt > 0 && line[markAt] !== LESS && line[markAt] !== MORE) markAt--;
  const seq = hexDigit(line[markAt + 1]) * 16 + hexDigit(line[markAt + 2]);
  if (line[markAt] !== mark.charCodeAt(0) || Number.isNaN(seq) || line[markAt + 3] !== SPACE) return null;
  const crc = crc16(line, markAt, starAt);
  for (let digit = 0; digit < 4; digit++) if (line[starAt + 4 - digit] !== HEX[(crc >> (4 * digit)) & 15]) return null;
  return readBody(seq, line.toString('latin1', markAt + HEAD_BYTES, starAt));
}
