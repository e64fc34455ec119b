import { expect, test } from 'vitest';
import { ASSUMED_HARDWARE } from '../../sim/hardware.js';
import { barePorts } from '../support/ports.js';

function secondsToPart(changes) {
  const { clock, world } = barePorts(undefined, { ...ASSUMED_HARDWARE, ...changes });
  world.mechanism.power(0);
  clock.runUntil(300_000, () => world.mechanism.stages[0].parted);
  return world.mechanism.stages[0].parted ? clock.nowMs() / 1000 : Infinity;
}

/** The heat balance stepped in time, with the figures of docs/simulator.md and none of the simulator's code. */
function steppedSeconds({ tempC, volts, supplyOhm }, heaterOhm, riseKPerW) {
  const watts = (volts / (heaterOhm + supplyOhm)) ** 2 * heaterOhm;
  let heaterC = tempC;
  for (let ms = 0; ms < 300_000; ms++) {
    heaterC += ((watts - (heaterC - tempC) / riseKPerW) / (5 / riseKPerW)) * 0.001;
    if (heaterC >= 147) return ms / 1000;
  }
  return Infinity;
}

const supply = (changes) => ({ supply: { ...ASSUMED_HARDWARE.supply, ...changes } });

test.each([
  ['at 15 °C', {}, { tempC: 15, volts: 7.9, supplyOhm: 0.25 }],
  ['at −19 °C, where the battery’s resistance has doubled', { tempC: -19 }, { tempC: -19, volts: 7.9, supplyOhm: 0.5 }],
  ['on a weak battery', supply({ volts: 7.25, ohm: 0.9 }), { tempC: 15, volts: 7.25, supplyOhm: 0.9 }],
  ['on a regulated supply', supply({ kind: 'regulated', volts: 9 }), { tempC: 15, volts: 9, supplyOhm: 0 }],
])('a line parts when the heat balance says, within the unit-to-unit spread, %s', (_, changes, figures) => {
  const seconds = secondsToPart(changes);
  expect(seconds).toBeGreaterThan(steppedSeconds(figures, 7.5 * 0.98, 28 * 1.03));
  expect(seconds).toBeLessThan(steppedSeconds(figures, 7.5 * 1.02, 28 * 0.97));
});

test('too little power never parts a line', () => {
  expect(secondsToPart(supply({ volts: 5 }))).toBe(Infinity);
});

test('a heater keeps its warmth through a short pause, and loses it in a long one', () => {
  const partsAfterPause = (pauseMs) => {
    const { clock, world } = barePorts();
    for (const [heater, ms] of [
      [0, 3000],
      [null, pauseMs],
      [0, 3000],
    ]) {
      world.mechanism.power(heater);
      clock.runFor(ms);
    }
    return world.mechanism.stages[0].parted;
  };
  expect([partsAfterPause(200), partsAfterPause(60_000)]).toEqual([true, false]);
});

test.each([
  ['chained', [false, false, false, false]],
  ['independent', [false, true, false, false]],
])('with %s stages, cutting the second line first gives %j', (stages, out) => {
  const { clock, world } = barePorts(undefined, {
    ...ASSUMED_HARDWARE,
    mechanism: { ...ASSUMED_HARDWARE.mechanism, stages },
  });
  world.mechanism.part(1);
  clock.runFor(1000);
  expect(world.mechanism.stagesOut).toEqual(out);
  world.mechanism.part(0);
  clock.runFor(1000);
  expect(world.mechanism.stagesOut).toEqual([true, true, false, false]);
});

test('switches bounce, then hold', () => {
  const { clock, world } = barePorts();
  world.mechanism.part(0);
  clock.runFor(60);
  const readings = Array.from({ length: 40 }, () => [world.mechanism.switchBits(), clock.runFor(1)][0]);
  expect(new Set(readings.slice(0, 20)).size).toBeGreaterThan(2);
  expect(new Set(readings.slice(20))).toEqual(new Set([0b11]));
});
