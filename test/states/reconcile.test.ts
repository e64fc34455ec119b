import { expect, test } from 'vitest';
import { freshProgress, freshStage } from '../../states/progress.js';
import { reconcile } from '../../states/reconcile.js';
import { stage } from '../support/machine.js';

const [a, b, c] = [stage('a', 0), stage('b', 2), stage('c', 4)];
const place = (heater, spent = 0, repeats = 0) => ({ heater, spent, repeats });
/** Stage a has burned on heater 0; b and c are untouched. */
const record = (changes = {}) => ({
  ...freshProgress([a, b, c]),
  inhibited: true,
  stages: [
    { ...freshStage(a), attempts: 1, heaters: [place(0, 1), place(1)], ...changes },
    freshStage(b),
    freshStage(c),
  ],
});
const attempts = ({ progress }) => progress.stages.map((one) => `${one.name}${one.attempts}`).join(' ');

test('the same mission changes nothing', () => {
  expect(reconcile([a, b, c], record())).toEqual({ progress: record(), conflict: null });
});

test.each([
  [
    'names swapped',
    [
      { ...a, name: 'b' },
      { ...b, name: 'a' },
    ],
    'b1 a0',
  ],
  ['reordered', [c, a], 'c0 a1'],
  ['one switch swapped', [{ ...a, switches: [1, 7] }], 'a1'],
  ['the switches taken away', [{ ...a, switches: [] }], 'a1'],
  ['untouched stages joined and rewired', [a, { ...b, heaters: [2, 4], switches: [7] }], 'a1 b0'],
])('%s', (_, stages, expected) => {
  const fitted = reconcile(stages, record());
  expect([fitted.conflict, attempts(fitted), fitted.progress.setAside]).toEqual([null, expected, []]);
});

test('a stage that had no switches may be given some', () => {
  expect(reconcile([a], record({ switches: [] })).progress.stages[0]).toMatchObject({ attempts: 1, switches: [0, 1] });
});

test.each([
  [
    [0, 7],
    [place(0, 1), place(1)],
    [place(0, 1), place(7)],
  ],
  [
    [1, 7],
    [place(0, 1), place(1)],
    [place(0, 1), place(1), place(7)],
  ],
  [[1], [place(0, 0, 1), place(1)], [place(0, 0, 1), place(1)]],
  [[1], [place(0, 1, 1), place(1)], [place(0, 1, 1), place(1)]],
])('with heaters %j, each that has burned keeps its place', (heaters, before, expected) => {
  expect(reconcile([{ ...a, heaters }], record({ heaters: before })).progress.stages[0].heaters).toEqual(expected);
});

test('a stage that is taken out is set aside, and comes back', () => {
  const without = reconcile([b, c], record());
  expect([attempts(without), without.conflict, without.progress.setAside.length]).toEqual(['b0 c0', null, 1]);
  expect(reconcile([a, b, c], without.progress).progress).toEqual(record());
});

test('a retry that is yet to burn is kept, unless it names a heater that has gone', () => {
  const kept = (burn) =>
    reconcile([{ ...a, heaters: [0] }], record({ attempts: 0, retry: { burn } })).progress.stages[0].retry !== null;
  expect([null, { heater: null }, { heater: 0 }, { heater: 1 }].map(kept)).toEqual([true, true, true, false]);
});

test.each([
  [[{ ...a, heaters: [0] }, stage('x', 6, { heaters: [1] })], 'which the mission now splits between stages'],
  [[{ ...a, heaters: [6] }], 'but the mission now gives it none of them'],
  [
    [
      { ...a, heaters: [6] },
      { ...b, heaters: [1, 2, 3] },
    ],
    'but the mission now gives it none of them',
  ],
  [[{ ...b, heaters: [1, 2, 3] }], 'which the mission now joins with another stage\'s in "b"'],
  [[stage('x', 6, { heaters: [0, 1] })], 'which the mission now gives to "x", with other switches'],
])('%j has no single reading', (stages, cause) => {
  const { conflict, progress } = reconcile(stages, record());
  expect(conflict).toBe(`stage "a" is on record with heaters 0, 1, ${cause}`);
  expect(progress).toMatchObject({
    inhibited: true,
    stages: stages.map(freshStage),
    setAside: [{ name: 'a', attempts: 1 }],
  });
});
