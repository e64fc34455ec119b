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

# emulate NAME FLAGS...: leaves the emulator's process id in $board.
emulate() {
  npm run --silent emulate -- --link "$work/$1" "${@:2}" >"$work/$1.log" 2>&1 </dev/null &
  board=$!
  await "$board" "$work/$1.log" 'board ready'
}

emulate flight --image "$image"
node dist/nads.cjs run --port "$work/flight" --state "$work/state" --mission "$work/mission.json" >"$work/daemon.log" 2>&1 &
deploy $! "$work/daemon.log" "$work/flight.log" "$work/state" node dist/nads.cjs
stop "$board" 'the emulator'
[ ! -L "$work/flight" ] || fail 'the emulator left its link behind'
echo 'ok: the daemon deploys all four stages against the emulated firmware'
