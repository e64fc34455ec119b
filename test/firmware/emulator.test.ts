import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadImage } from '../../scripts/firmware/image.js';
import { emulatedRig } from '../../scripts/firmware/rig.js';
import { ROOT, workspace } from '../support/process.js';

// The emulator alone, which needs no compiler. scripts/check-firmware.sh checks the firmware on it.

/** From avr-as and avr-objcopy: `sbi DDRD,2; sbi PORTD,2; sbi PORTB,1; 1: rjmp 1b`. */
const CARELESS = ':08000000529A5A9A299AFFCF87\r\n:00000001FF\r\n';

test('a gate that is driven high is on, and so is one that is only pulled up', () => {
  const { path } = workspace({ 'image.hex': CARELESS });
  const { pulses, world } = emulatedRig(loadImage(path('image.hex')));
  expect(pulses().map(({ on }) => on)).toEqual([[0], [0, 7]]);
  // 7.9 V across 7.5 and 0.25 ohms, within the heaters' spread.
  expect(world.mechanism.amps).toBeCloseTo(1.02, 1);
  world.inject({ fault: 'board-unpowered' });
  expect(world.mechanism.amps).toBe(0);
});

test.each([
  ['hello', ':1: not an Intel HEX record'],
  [':02000000FFCF31', ':1: the checksum is wrong'],
  ['\n:04000000FFCF2E', ':2: the record promises 4 bytes, and has 2'],
  [':02800000FFCFB0', ':1: past the end'],
  [':020000040001F9', ':1: record type 4'],
  [':02000000FFCF30', ': cut short'],
])('the image %j is refused', (text, cause) => {
  const { path } = workspace({ 'image.hex': text });
  expect(() => loadImage(path('image.hex'))).toThrow(`${path('image.hex')}${cause}`);
});

test('the emulator exits 2 on a missing image, and links nothing', () => {
  const { cwd, path } = workspace();
  const line = [join(ROOT, 'scripts/firmware/launch.mjs'), '--link', 'board', '--image', 'none.hex'];
  expect(spawnSync(process.execPath, line, { cwd, encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: 'none.hex: no such file or folder\n',
  });
  expect(existsSync(path('board'))).toBe(false);
});
