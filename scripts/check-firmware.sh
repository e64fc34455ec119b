#!/usr/bin/env bash
# Builds the firmware, and checks the compiled image on an emulated chip. Run `npm run build` first.
set -euo pipefail
# shellcheck source=scripts/deploy-check.sh
source "$(dirname "$0")/deploy-check.sh"
need make avr-gcc avr-nm

make --no-print-directory -C hal/firmware BUILD="$work/build"
image=$work/build/nads.hex
avr-nm "$work/build/nads.elf" >"$work/symbols"
if grep -w malloc "$work/symbols"; then fail 'the firmware uses the heap'; fi
node scripts/run-ts.mjs scripts/firmware/check-chip.ts "$image" "$work/planted"

# emulate NAME FLAGS...: leaves the emulator's process id in $board. Faults can be typed into $work/NAME.typed.
emulate() {
  mkfifo "$work/$1.typed"
  npm run --silent emulate -- --link "$work/$1" "${@:2}" >"$work/$1.log" 2>&1 <>"$work/$1.typed" &
  board=$!
  await "$board" "$work/$1.log" 'board ready'
}

emulate flight --image "$image"
node dist/nads.cjs run --port "$work/flight" --state "$work/state" --mission "$work/mission.json" >"$work/daemon.log" 2>&1 &
deploy $! "$work/daemon.log" "$work/flight.log" "$work/state" node dist/nads.cjs
stop "$board" 'the emulator'
[ ! -L "$work/flight" ] || fail 'the emulator left its link behind'
echo 'ok: the daemon deploys all four stages against the emulated firmware'

# With a short on one channel, and the reset pressed when the bench asks, no step is skipped.
echo '{ "world": { "supply": { "kind": "regulated" } }, "faults": [{ "fault": "heater-short", "heater": 7 }] }' >"$work/loads.json"

# conformance NAME IMAGE [STEP]: the image must pass every step; or, given STEP, fail that one.
conformance() {
  local code=0
  emulate "$1" --image "$2" --dummy-loads --scenario "$work/loads.json"
  trap 'kill "$board" 2>/dev/null || true' EXIT
  node dist/nads.cjs bench --port "$work/$1" conformance --fire --yes --json --overload 7 --reset --out "$work/$1.out" \
    2>&1 >"$work/$1.json" </dev/null | sed -un 's/.*Reset the board now.*/board-reset/p' >"$work/$1.typed" || code=$?
  node scripts/firmware/judge.mjs "$1" "$work/$1.json" $code "${@:3}"
  stop "$board" 'the emulator'
}

(conformance sound "$image")
# Side by side, as each mostly waits. Each must fail the step for its own fault, not just any.
runs=()
for step in "$work"/planted/*/must-fail; do
  folder=$(dirname "$step")
  conformance "$(basename "$folder")" "$folder/build/nads.hex" "$(cat "$step")" &
  runs+=($!)
done
for run in "${runs[@]}"; do wait "$run"; done
