import { expect, test } from 'vitest';
import { ALL_OUT, AUTO, fly, prepare } from '../support/flight.js';

// Faults that other teams met. The two that need real processes are in test/cli/daemon.test.ts and test/hal/serial.test.ts.

test('PW-Sat2: a board that always reports a live heater is sent OFF, and status says so', () => {
  const log = prepare({ faults: [{ fault: 'board-busy' }] }).until(3000);
  expect(log.said('strayHeater')).toHaveLength(1);
  expect(log.requests.filter(({ verb, atMs }) => verb === 'OFF' && atMs > 2_900_000).length).toBeGreaterThan(10);
  expect(log.status()).toMatchObject({ board: 'busy', waitingFor: ['board'], outcome: 'stowed' });
});

test('PW-Sat2: a burn that the board never reports as ended times out', () => {
  const log = prepare({
    faults: [
      { fault: 'tough-line', stage: 1 },
      { fault: 'board-busy', onBurn: 1 },
    ],
  }).until(3000);
  expect([log.ends(), log.status().waitingFor]).toEqual([['overran'], ['board']]);
  expect(log.said('burnEnded')[0].atMs - log.burns[0].atMs).toBeLessThan(9000);
});

test('PROVES: a host killed mid-burn leaves the heater on for a second at most', () => {
  const log = prepare({ faults: [{ fault: 'host-restart', onBurn: 1, afterS: 1, forS: 999 }] }).until(1900);
  expect(log.burns[0].offMs - log.happened('hostDown')[0].atMs).toBeLessThanOrEqual(1005);
});

test('PROVES: hours of uptime before a restart do not use up the hold', () => {
  const log = fly({ operator: { deployAtS: 20_010 }, faults: [{ fault: 'power-cut', atS: 20_000, forS: 1 }] });
  expect(Math.floor(log.burns[0].atMs / 1000)).toBe(20_001 + 1800);
});

test.each([
  ['cut short', Buffer.from('NADS-RECORD 1 7\n{"boot":')],
  ['empty', Buffer.alloc(0)],
  ['all 0xFF', Buffer.alloc(512, 0xff)],
])('PROVES: a record that is %s gives a safe start, which says so', (_, bytes) => {
  const log = fly({ mission: { start: 'auto' } }, ({ host }) =>
    ['record.a', 'record.b'].map((name) => host.disk.write(name, bytes)),
  );
  expect(log.said('started')).toMatchObject([{ record: 'lost' }]);
  expect([log.requests[0].verb, log.burns, log.status().authority]).toEqual(['OFF', [], 'lost']);
  expect(log.flight.host.disk.read('record.a.damaged-1')).toEqual(bytes);
});

test('PROVES and PW-Sat2: running out of retries is stuck, after a restart too, and can be retried', () => {
  const log = fly({
    faults: [
      { fault: 'tough-line', stage: 1, forS: 4000 },
      { fault: 'power-cut', atS: 3000 },
    ],
  });
  expect(log.status()).toMatchObject({ boot: 2, outcome: 'stuck', lengthMm: 27.5 });
  log.send('arm', 'retry unlock');
  expect(log.finish().status().outcome).toBe('deployed');
});

test('OBDH 2.0: with a restart in every burn, the ladder and its repeats still end', () => {
  const log = fly({ untilS: 200_000, faults: [{ fault: 'power-cut', onBurn: 1, times: 1000, afterS: 1 }] });
  expect([log.burns.length, log.status().outcome]).toEqual([3 * 2 * 3, 'stuck']);
});

test('Ex-Alta 2: a line that needs most of 30 s, at normal current, is no false success', () => {
  const log = fly({ faults: [{ fault: 'slow-line', stage: 1, factor: 5.5 }] });
  expect(log.ends().slice(0, 5)).toEqual(['timeUp', 'timeUp', 'timeUp', 'timeUp', 'released']);
  for (const { meanMa } of log.said('burnEnded')) expect(Math.abs(meanMa - 1020)).toBeLessThan(25);
  expect(log.said('evidenceChanged')[0].atMs).toBeGreaterThan(log.happened('stageOut')[0].atMs);
});

test('SAMWISE: hundreds of short starts never end the hold', () => {
  const log = fly({ mission: AUTO, faults: [{ fault: 'power-cut', atS: 50, times: 300, everyS: 60, forS: 5 }] });
  expect(log.happened('hostUp')).toHaveLength(301);
  expect(log.happened('probePulse')[0].atMs - log.happened('hostUp')[300].atMs).toBeGreaterThanOrEqual(1_800_000);
});

test('KRAKsat: when each burn browns the host out, it backs off, and then succeeds', () => {
  const log = fly({ mission: { holdS: 0 }, spin: { everyS: 10 }, faults: [{ fault: 'brown-out', forS: 1200 }] });
  const starts = log.happened('hostUp');
  expect(starts.map(({ atMs }, at) => Math.floor((log.burns[at].atMs - atMs) / 1000))).toEqual([
    60, 120, 240, 480, 480,
  ]);
  expect(log.status().outcome).toBe('deployed');
});

test.each([
  ['an unplugging with no close event', { fault: 'unplug', forS: 30 }],
  ['a write that never completes', { fault: 'port-hang' }],
])('serialport: after %s, it notices within a second, and reconnects', (_, fault) => {
  const log = fly({ faults: [{ ...fault, onBurn: 1, afterS: 1 }] });
  expect(log.said('boardSilent')[0].atMs - log.happened('faultBegan')[0].atMs).toBeLessThan(1000);
  expect([log.ends()[0], log.flight.truth().stagesOut]).toEqual(['linkLost', ALL_OUT]);
});

test('serialport: a board that resets on open, and prints boot text, is waited for and not reset again', () => {
  const log = fly({ faults: [{ fault: 'reset-on-open' }] });
  expect(log.said('boardFound').map(({ atMs }) => Math.floor(atMs / 1000))).toEqual([2]);
  expect(log.status().outcome).toBe('deployed');
});
