import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { constants, createGunzip } from 'node:zlib';
import { FOLDER } from '../../../telemetry/archive.js';
import { causeOf, InputError, onPath } from '../../base/files/input-error.js';
import { MIB } from '../../base/files/read.js';

export interface Input {
  path: string;
  bytes: number;
  /** It was found in a folder, so it may be no recording at all. */
  found: boolean;
}

const NEVER_RECORDINGS = /\.(html?|svg|png|jpe?g|pdf|md|ya?ml|xml|tmp)$|^\./i;
const FILES_MAX = 100_000;

export const isStateFolder = (path: string): boolean =>
  ['record.a', 'record.b', 'control.sock'].some((name) => existsSync(join(path, name))) ||
  (existsSync(join(path, FOLDER)) && existsSync(join(path, 'archive')));

/** A file; all the files under a folder; or the recording of a daemon's state folder, without its archives. */
export function inputsAt(path: string): Input[] {
  const stats = onPath(path, () => statSync(path));
  if (!stats.isDirectory()) return [{ path, bytes: stats.size, found: false }];
  const inputs: Input[] = [];
  const walk = (folder: string) => {
    for (const entry of onPath(folder, () => readdirSync(folder, { withFileTypes: true })).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      const inside = join(folder, entry.name);
      if (NEVER_RECORDINGS.test(entry.name)) continue;
      if (entry.isDirectory()) walk(inside);
      else if (statSync(inside, { throwIfNoEntry: false })?.isFile())
        inputs.push({ path: inside, bytes: statSync(inside).size, found: true });
      if (inputs.length > FILES_MAX)
        throw new InputError(`${path}: it holds more than the limit of ${FILES_MAX} files`);
    }
  };
  if (!isStateFolder(path)) walk(path);
  else if (existsSync(join(path, FOLDER))) walk(join(path, FOLDER));
  return inputs;
}

/**
 * Hands over a file's bytes, unzipped if they are gzip. `progress` hears of the bytes on disk. A gzip file that is
 * damaged gives what comes before the damage, and `problem` says so.
 */
export async function readInput(
  path: string,
  take: (chunk: Buffer) => void,
  progress: (bytes: number) => void,
): Promise<{ gzip: boolean; problem: string | null }> {
  let [problem, thrown, readBytes]: [string | null, unknown, number] = [null, null, 0];
  let unzip: ReturnType<typeof createGunzip> | undefined;
  let closed: Promise<unknown> | undefined;
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: MIB }) as AsyncIterable<Buffer>) {
      if (readBytes === 0 && chunk.readUIntBE(0, Math.min(3, chunk.length)) === 0x1f8b08) {
        const stream = createGunzip({ chunkSize: 4 * constants.Z_DEFAULT_CHUNK });
        closed = new Promise((resolve) => stream.on('close', resolve));
        stream.on('error', ({ message }) => {
          problem = `its gzip stream is damaged or cut short (${message}); what follows byte ${stream.bytesWritten} is not read`;
        });
        unzip = stream.on('data', (bytes: Buffer) => {
          try {
            take(bytes);
          } catch (error) {
            thrown = error;
            stream.destroy();
          }
        });
      }
      readBytes += chunk.length;
      if (!unzip) take(chunk);
      else if (!unzip.destroyed) await Promise.race([closed, new Promise((written) => unzip?.write(chunk, written))]);
      progress(chunk.length);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? new InputError(`${path}: ${causeOf(error)}`) : error;
  }
  unzip?.end();
  await closed;
  if (thrown) throw thrown;
  return { gzip: unzip !== undefined, problem };
}
