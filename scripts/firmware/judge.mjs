// `judge.mjs NAME JSON EXIT [STEP]`: a conformance run must have passed every step; or, given STEP, failed that one.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

const [name, file, exit, mustFail] = process.argv.slice(2);
const { passed, steps, error } = JSON.parse(readFileSync(file, 'utf8'));
assert.ok(steps?.length > 0, `${name}: conformance did not run: ${error}`);
const others = steps.filter(({ status }) => status !== 'passed');

if (mustFail === undefined) {
  assert.deepEqual({ exit, passed, others }, { exit: '0', passed: true, others: [] });
  console.log(`ok: the firmware passes all ${steps.length} steps of conformance`);
} else {
  const step = others.find((one) => one.status === 'failed' && one.name.includes(mustFail));
  assert.ok(step, `planted ${name}: no step with "${mustFail}" in its name failed: ${JSON.stringify(others)}`);
  assert.deepEqual({ exit, passed }, { exit: '1', passed: false });
  console.log(`ok: planted ${name} fails conformance: ${step.detail}`);
}
