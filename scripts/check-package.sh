#!/usr/bin/env bash
# Installs the package elsewhere, from `npm pack` and from a git URL, and uses it there as a team would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null)
for source in "$work"/nads-*.tgz "git+file://$root"; do
  cd "$(mktemp -d "$work/user.XXXX")"
  echo '{ "type": "module" }' >package.json
  npm install --silent "$source" @types/node@20
  npx --no-install nads demo >demo.txt
  grep -q '^Outcome: deployed, at 506 mm' demo.txt

  # The example in the docs must compile against the installed types, and the library must load its native code.
  sed -n '/^```ts$/,/^```$/{/^```/!p}' node_modules/nads/docs/embedding.md >example.ts
  "$root/node_modules/.bin/tsc" --strict --noEmit --skipLibCheck --module nodenext example.ts
  node --input-type=module -e "import { serialLink } from 'nads'; serialLink('/none').open({ closed() {} })"
  echo "installed and ran: $source"
done
