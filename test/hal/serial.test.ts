import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/process.js';

// A port that is still locked is tried again, as the driver does; one that stays locked never gets to 100.
const REOPEN = `
  import { serialLink } from '${pathToFileURL(join(ROOT, 'dist/index.js'))}';
  let answers = 0;
  const again = () => {
    let over = false;
    const finish = (answered) => {
      if (over) return;
      over = true;
      connection.close();
      if (answered && ++answers === 100) console.log(answers);
      else setTimeout(again, 5);
    };
    const connection = serialLink('board').open({
      opened: () => connection.write(Buffer.from('>06 OFF*FD96\\n')),
      data: () => finish(true),
      closed: () => finish(false),
    });
  };
  again();`;

test('serialport: the port reopens 100 times, and the process then exits by itself', async () => {
  const { start, cwd, path } = workspace();
  await start('sim --link board').prints(/ready/);
  writeFileSync(path('reopen.mjs'), REOPEN);
  expect(spawnSync(process.execPath, ['reopen.mjs'], { cwd, encoding: 'utf8', timeout: 90_000 })).toMatchObject({
    status: 0,
    stdout: '100\n',
  });
});
