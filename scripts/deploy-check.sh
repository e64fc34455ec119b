# shellcheck shell=bash
# Sourced by the checks that have a real daemon deploy. Gives them $root and $work, and ends what they start.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$root" || exit

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

need() {
  for tool in "$@"; do command -v "$tool" >/dev/null || fail "$tool is missing; .ci/hardware installs it"; done
}

# await PID LOG PATTERN: the limit only catches a hang.
await() {
  for _ in $(seq 1200); do
    if grep -qs "$3" "$2"; then return; fi
    kill -0 "$1" 2>/dev/null || break
    sleep 0.1
  done
  cat "$2" >&2
  fail "no \"$3\" in $2"
}

stop() {
  kill "$1"
  wait "$1" || fail "$2 exited $? on SIGTERM"
}

# The built-in mission, with short waits.
echo '{ "version": 1, "holdS": 1, "coolS": 1, "settleS": 0.2 }' >"$work/mission.json"

# deploy DAEMON_PID DAEMON_LOG BOARD_LOG STATE NADS...: commands a deployment, and holds it to the mechanism's truth.
deploy() {
  local daemon=$1 daemon_log=$2 board_log=$3 state=$4
  shift 4
  await "$daemon" "$daemon_log" 'board answers'
  "$@" ctl --state "$state" report --spin 0.3
  "$@" ctl --state "$state" arm
  "$@" ctl --state "$state" deploy
  await "$daemon" "$daemon_log" 'sequence ended'
  "$@" ctl --state "$state" status --json >"$work/status.json"
  node -e '
    const { outcome, stages } = require(process.argv[1]);
    require("node:assert").deepStrictEqual(
      [outcome, stages.map(({ evidence }) => evidence)],
      ["deployed", Array(4).fill("confirmed")],
    );' "$work/status.json"
  [ "$(grep -c ': out$' "$board_log")" = 4 ] || fail "the mechanism is not fully out: $(cat "$board_log")"
  stop "$daemon" 'the daemon'
  grep -q 'the board acknowledged OFF' "$daemon_log" || fail "no OFF at the stop: $(cat "$daemon_log")"
}
