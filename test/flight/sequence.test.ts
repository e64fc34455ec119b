import { describe, expect, test } from 'vitest';
import { ALL_OUT, AUTO, BY_HAND, fly, prepare } from '../support/flight.js';

const LADDER = [
  [0, 8000],
  [1, 8000],
  [0, 16_000],
  [1, 16_000],
  [0, 30_000],
  [1, 30_000],
];
const TOUGH = { fault: 'tough-line', stage: 1 };
const pausesS = ({ burns }) => burns.slice(1).map(({ atMs }, at) => Math.floor((atMs - burns[at].offMs) / 1000));

describe('the hold and the command', () => {
  test('S1: no heater is powered, even by a probe, before the hold ends', () => {
    const log = fly();
    expect(log.happened('probePulse')[0].atMs).toBeGreaterThanOrEqual(1_800_000);
    expect(log.burns[0].atMs).toBeLessThan(1_801_000);
  });

  test('S1: with no command, nothing is ever powered', () => {
    const log = fly(BY_HAND);
    expect([log.happened('probePulse'), log.burns]).toEqual([[], []]);
    expect(log.status()).toMatchObject({
      state: 'awaitingCommand',
      outcome: 'stowed',
      lengthMm: 27.5,
      waitingFor: ['command'],
    });
  });

  test('under auto it needs no command', () => {
    expect(fly({ mission: AUTO }).status().outcome).toBe('deployed');
  });

  test('a wall clock that jumps does not move the hold', () => {
    expect(fly({ faults: [{ fault: 'clock-jump', atS: 5, byS: 1e6 }] }).burns[0].atMs).toBeGreaterThan(1_800_000);
  });

  test.each([
    [60, 30, 60],
    [10, 45, 45],
  ])('a start waits out coolS %d and settleS %d even with no hold', (coolS, settleS, waitS) => {
    expect(Math.floor(fly({ mission: { holdS: 0, coolS, settleS } }).burns[0].atMs / 1000)).toBe(waitS);
  });
});

describe('the ladder', () => {
  test('S2: each time, each heater in turn, with coolS between', () => {
    const log = fly({ faults: [TOUGH] });
    expect(log.rungs()).toEqual(LADDER);
    expect(pausesS(log)).toEqual([60, 60, 60, 60, 60]);
  });

  test('S3: each stage waits for the one before to settle, and is cut as soon as it is out', () => {
    const log = fly();
    expect(pausesS(log)).toEqual([30, 30, 30]);
    for (const [at, { atMs }] of log.happened('stageOut').entries())
      expect(log.burns[at].offMs - atMs).toBeLessThan(250);
  });

  test('a stage may have its own times', () => {
    const stages = [
      { name: 'a', heaters: [0], switches: [0], burnMs: [1000, 9000], coolS: 7, settleS: 3 },
      { name: 'b', heaters: [1], switches: [1] },
    ];
    const log = fly({ mission: { stages } });
    expect([log.rungs(), pausesS(log)]).toEqual([
      [
        [0, 1000],
        [0, 9000],
        [1, 8000],
      ],
      [7, 3],
    ]);
    expect(log.status()).toMatchObject({ outcome: 'deployed', lengthMm: null });
  });

  test.each(['heater-open', 'heater-short'])('%s: the bad heater is passed over', (fault) => {
    expect(fly({ faults: [TOUGH, { fault, heater: 0 }] }).rungs()).toEqual(LADDER.filter(([heater]) => heater === 1));
  });

  test('if every heater probes bad, all are tried', () => {
    expect(fly({ faults: [TOUGH, { fault: 'wrong-reading', reading: 'probeOhm', value: -1 }] }).rungs()).toEqual(
      LADDER,
    );
  });

  test('a burn that trips the over-current cut spends its rung', () => {
    const log = fly({ faults: [0, 1].map((heater) => ({ fault: 'heater-short', heater })) });
    expect([log.rungs(), new Set(log.ends())]).toEqual([LADDER, new Set(['overCurrent'])]);
  });

  test('burns cut short repeat their rung twice, and the wait doubles up to eight times', () => {
    const log = fly({ faults: [{ fault: 'board-reset', onBurn: 1, times: 5, afterS: 1 }, TOUGH] });
    expect(log.rungs().slice(0, 7)).toEqual([...Array(3).fill([0, 8000]), ...Array(3).fill([1, 8000]), [0, 16_000]]);
    expect(pausesS(log).slice(0, 6)).toEqual([120, 240, 480, 480, 480, 60]);
  });

  test('S6: a low battery cuts the burn, and raises the start voltage by 0.4 V at most', () => {
    const log = fly({ faults: [{ fault: 'battery', volts: 7.65, ohm: 2 }] });
    expect(log.ends()).toEqual(Array(18).fill('lowBattery'));
    expect([...new Set(log.said('status').map(({ startMv }) => startMv))]).toEqual([7200, 7400, 7600]);
    expect(Math.max(...log.burns.map(({ atMs, offMs }) => offMs - atMs))).toBeLessThan(100);
  });

  test('a battery below the raised voltage cannot use up the ladder', () => {
    const log = fly({ faults: [{ fault: 'battery', volts: 7.3, ohm: 2 }] });
    expect([log.burns.length, log.status().waitingFor]).toEqual([1, ['battery']]);
  });

  test('a silent board costs no attempt', () => {
    const { status } = prepare({ faults: [{ fault: 'board-unpowered' }] }).until(9000);
    expect(status()).toMatchObject({ needsPower: true, waitingFor: ['board'], outcome: 'stowed' });
  });

  test('a board that offers too little burns nothing', () => {
    const log = fly({ world: { board: { maxMs: 20_000 } } });
    expect([log.burns, log.status().board]).toEqual([[], 'unfit']);
  });
});

describe('S5: the gates', () => {
  test.each([
    ['battery', { fault: 'battery', volts: 7.19 }],
    ['temperature', { fault: 'temperature', tempC: -30.1 }],
    ['temperature', { fault: 'temperature', tempC: 75.1 }],
    ['spin', { fault: 'spin', degS: 2.01 }],
    ['spin', { fault: 'no-spin-reports', atS: 1000 }],
    ['record', { fault: 'disk-full', atS: 1000 }],
    ['record', { fault: 'disk-hang', atS: 1000 }],
  ])('%s holds the sequence under %j, and lets it go on', (gate, fault) => {
    const log = prepare({ faults: [{ ...fault, forS: 4000 }] }).until(3999);
    expect([log.burns, log.status().waitingFor]).toEqual([[], [gate]]);
    expect(log.finish().status().outcome).toBe('deployed');
  });

  test('readings exactly at the limits are inside', () => {
    const log = fly({ world: { tempC: 75, supply: { volts: 7.2 } }, spin: { degS: 2 } });
    expect(log.burns[0].atMs).toBeLessThan(1_801_000);
  });

  test('null turns a gate off', () => {
    expect(fly({ mission: { gates: null }, world: { tempC: 90 }, spin: null }).status().outcome).toBe('deployed');
  });

  test.each([
    [7.3, 0],
    [7.25, 60],
  ])('a battery that recovers to %d V reopens the gate after %d s', (volts, afterS) => {
    const log = fly({
      faults: [
        { fault: 'battery', volts: 7 },
        { fault: 'battery', volts, atS: 2000 },
      ],
    });
    expect(log.burns[0].atMs / 1000 - 2000).toBeGreaterThanOrEqual(afterS);
    expect(log.burns[0].atMs / 1000 - 2000).toBeLessThan(afterS + 11);
  });

  test('a gate that closes after ARM stops the burn, and costs no attempt', () => {
    const log = prepare({}, ({ world }) =>
      world.watch(
        ({ type, verb }) => type === 'heard' && verb === 'ARM' && world.inject({ fault: 'temperature', tempC: 80 }),
      ),
    ).until(2000);
    expect(log.requests.map(({ verb }) => verb).join(' ')).toMatch(/ARM STATUS OFF/);
    expect([log.burns, log.status().stages[0].attempts]).toEqual([[], 0]);
  });

  test('a spin report that went stale during a stall starts no burn', () => {
    const log = prepare({
      faults: [
        { fault: 'no-spin-reports', atS: 1700 },
        { fault: 'stall', atS: 1799, forS: 900 },
      ],
    }).until(4000);
    expect(log.burns).toEqual([]);
  });
});

describe('evidence', () => {
  const SWITCHLESS = { stages: [{ name: 'whip', heaters: [0, 1] }] };

  test('with no switches, the whole ladder runs and the stage is assumed', () => {
    const log = fly({ mission: SWITCHLESS });
    expect([log.rungs(), log.evidence(), log.status().outcome]).toEqual([LADDER, ['assumed'], 'deployed-unconfirmed']);
  });

  test('a ladder in which no burn ran its time vouches for nothing', () => {
    const cuts = { fault: 'board-reset', onBurn: 1, times: 99, afterS: 0.2 };
    expect(fly({ mission: SWITCHLESS, faults: [cuts] }).evidence()).toEqual(['failed']);
    expect(fly({ faults: [cuts, { fault: 'switch-false', switch: 0 }] }).evidence()[0]).toBe('failed');
  });

  test('S7: switches that read released before the first burn cannot confirm', () => {
    expect(fly({ faults: [{ fault: 'line-parts', stage: 1 }] }).evidence()).toEqual([
      'probable',
      'confirmed',
      'confirmed',
      'confirmed',
    ]);
  });

  test('S7: one switch that turns false mid-burn does not end the burn', () => {
    const log = fly({ faults: [TOUGH, { fault: 'switch-false', switch: 0, onBurn: 1, afterS: 1 }] });
    expect([log.rungs().slice(0, 6), log.evidence().slice(0, 2)]).toEqual([LADDER, ['probable', 'failed']]);
  });

  test('a glitch on both switches, shorter than the debounce, confirms nothing', () => {
    const glitch = (channel) => ({ fault: 'switch-false', switch: channel, onBurn: 1, afterS: 1, forS: 0.09 });
    expect(fly({ faults: [TOUGH, glitch(0), glitch(1)] }).said('evidenceChanged')).toMatchObject([
      { evidence: 'failed' },
    ]);
  });

  test('a confirmed stage whose switch reads stowed again is probable, and is not burned again', () => {
    const log = fly({ faults: [{ fault: 'switch-stuck', switch: 0, onBurn: 2 }] });
    expect([log.evidence()[0], log.status().outcome, log.burns.length]).toEqual([
      'probable',
      'deployed-unconfirmed',
      4,
    ]);
  });

  test('a late release is taken up, and settles', () => {
    const log = fly({ faults: [{ fault: 'jam', stage: 3, forS: 8000 }] });
    expect(log.said('outcomeChanged').map(({ outcome }) => outcome)).toEqual([
      'in-progress',
      'stuck',
      'in-progress',
      'deployed',
    ]);
    expect(log.burns.at(-1).atMs).toBeGreaterThan(8_030_000);
  });

  test('after an abort, a late release is noted and nothing burns', () => {
    const log = fly({
      faults: [{ fault: 'jam', stage: 3, forS: 8000 }],
      operator: { commands: [{ atS: 5000, send: 'abort' }] },
    });
    expect([log.evidence()[2], log.burns.length, log.status().waitingFor]).toEqual(['confirmed', 8, ['command']]);
  });

  test('onFailed: continue goes on past a failed stage, and ends stuck', () => {
    const log = fly({ mission: { onFailed: 'continue' }, faults: [TOUGH] });
    expect([log.evidence(), log.status().outcome]).toEqual([
      ['failed', 'confirmed', 'confirmed', 'confirmed'],
      'stuck',
    ]);
  });
});

describe('with no operator', () => {
  test.each([
    ['battery', { fault: 'wrong-reading', reading: 'busMv', value: 0 }],
    ['temperature', { fault: 'wrong-reading', reading: 'tempC', value: 300 }],
    ['spin', { fault: 'no-spin-reports' }],
    ['record', { fault: 'disk-read-only' }],
  ])('L1: it gives up waiting for %s, says so, and deploys', (gate, fault) => {
    const log = fly({ mission: AUTO, faults: [fault] });
    expect(Math.floor(log.burns[0].atMs / 1000)).toBe(1800 + 3600);
    expect(log.said('gaveUp').map(({ on }) => on)).toEqual(Array(4).fill([gate]));
    expect([log.flight.truth().stagesOut, log.status().overrides]).toEqual([ALL_OUT, []]);
  });

  test('each thing has its own patience', () => {
    const faults = [{ fault: 'no-spin-reports' }, { fault: 'wrong-reading', reading: 'tempC', value: 300, atS: 2800 }];
    const gaveUp = fly({ mission: AUTO, faults }).said('gaveUp');
    expect(gaveUp.slice(0, 2).map(({ on, atMs }) => [on, Math.round(atMs / 10_000) * 10])).toEqual([
      [['spin'], 5400],
      [['temperature'], 6400],
    ]);
  });

  test('a gate that really opened earns its patience back', () => {
    const hot = { fault: 'temperature', tempC: 90, forS: 3000 };
    expect(
      fly({
        mission: AUTO,
        faults: [
          { ...hot, atS: 1700 },
          { ...hot, onBurn: 1, afterS: 10 },
        ],
      }).said('gaveUp'),
    ).toEqual([]);
  });

  test.each(['abort', 'inhibit'])('it never gives up on an %s', (send) => {
    expect(fly({ mission: AUTO, operator: { commands: [{ atS: 10, send }] } }).burns).toEqual([]);
  });

  test('repeatS runs the ladder again until the line parts', () => {
    const log = fly({ mission: AUTO, faults: [{ ...TOUGH, forS: 12_000 }] });
    expect(log.rungs().slice(0, 13)).toEqual([...LADDER, ...LADDER, LADDER[0]]);
    expect([pausesS(log)[5], log.status().outcome]).toEqual([7201, 'deployed']);
  });

  test('repeatS burns only the stages in doubt, and stops on an abort', () => {
    const log = fly({
      mission: AUTO,
      faults: [{ fault: 'switch-stuck', switch: 2 }],
      operator: { commands: [{ atS: 12_000, send: 'abort' }] },
    });
    expect(log.burns.slice(9).map(({ heater }) => heater)).toEqual([2, 3, 2, 3, 2, 3]);
    expect(log.status().actsInMs).toBeNull();
  });
});
