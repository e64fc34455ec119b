// `check-chip.ts IMAGE DIR`: checks the image in virtual time. Then builds each planted fault in DIR, and shows that
// its check fails. One that is for `nads bench conformance` to catch has that step in DIR/NAME/must-fail.
import { AssertionError } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHIP_CHECKS } from './chip-checks.js';
import { loadImage } from './image.js';
import { buildPlanted, PLANTED } from './planted.js';

const [image, folder] = process.argv.slice(2);
if (!image || !folder) throw new Error('usage: check-chip.ts IMAGE DIR');

function failureOf(check: (flash: Uint16Array) => void, path: string): string | null {
  try {
    check(loadImage(path));
    return null;
  } catch (error) {
    if (error instanceof AssertionError) return error.message;
    throw error;
  }
}

function report(good: boolean, line: string): void {
  console.log(`${good ? 'ok' : 'FAILED'}: ${line}`);
  if (!good) process.exitCode = 1;
}

for (const [name, check] of Object.entries(CHIP_CHECKS)) {
  const failure = failureOf(check, image);
  report(failure === null, failure === null ? name : `${name}\n${failure}`);
}

for (const [name, planted] of Object.entries(PLANTED)) {
  const { caughtBy } = planted;
  const faulty = buildPlanted(planted, 'hal/firmware', join(folder, name));
  if (typeof caughtBy !== 'string') {
    writeFileSync(join(folder, name, 'must-fail'), caughtBy.step);
    continue;
  }
  const failure = failureOf(CHIP_CHECKS[caughtBy], faulty);
  report(
    failure !== null,
    `planted ${name} ${failure === null ? 'went unseen' : `is caught: ${failure.split('\n')[0]}`}`,
  );
}
