import type { World } from '../../sim/world.js';
import type { Pin } from './chip.js';

// The reference circuit of docs/firmware.md, with ideal parts.

const pins = (port: Pin[0], ...bits: number[]) => bits.map((bit): Pin => [port, bit]);
export const GATES = [...pins('D', 2, 3, 4, 5, 6, 7), ...pins('B', 0, 1)];
const SWITCHES = [...pins('B', 2, 3, 4), ...pins('C', 0, 1, 2, 3, 4)];
const ANALOG = { temperature: 5, bus: 6, current: 7 };

const DIVIDER_OHM = { upper: 30_000, lower: 10_000 };
const SHUNT = { ohm: 0.05, gain: 20, outputMaxV: 4.95 };
const THERMOMETER = { atZeroV: 0.5, voltsPerK: 0.01 };

export function isGrounded({ mechanism }: World, [port, bit]: Pin): boolean {
  const channel = SWITCHES.findIndex((pin) => pin[0] === port && pin[1] === bit);
  return channel >= 0 && ((mechanism.switchBits() >> channel) & 1) === 1;
}

export function analogVolts({ mechanism, effects }: World, channel: number): number {
  const { busMv, heaterMa, tempC } = effects.readings;
  switch (channel) {
    case ANALOG.temperature:
      return THERMOMETER.atZeroV + (tempC ?? effects.tempC) * THERMOMETER.voltsPerK;
    case ANALOG.bus: {
      const volts = busMv === undefined ? mechanism.busVolts : busMv / 1000;
      return (volts * DIVIDER_OHM.lower) / (DIVIDER_OHM.upper + DIVIDER_OHM.lower);
    }
    case ANALOG.current: {
      const amps = heaterMa === undefined ? mechanism.amps : heaterMa / 1000;
      return Math.min(amps * SHUNT.ohm * SHUNT.gain, SHUNT.outputMaxV);
    }
    default:
      return 0;
  }
}
