import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { startupBlock, withBlock } from '../../mister/startup-script.ts';
import type { OperationContext } from '../operation.ts';
import { say } from './installed-file.ts';

/** Adds Alcove to the MiSTer's boot, or takes it out. */
export function setupMister(remove: boolean, context: OperationContext): void {
  const { paths } = context;
  const card = `${paths.misterRoot}/media/fat`;
  if (!fs.existsSync(card)) {
    throw new AlcoveError('not-found', `this is not a MiSTer: there is no ${card}`, {
      remedy: 'To try it on a PC, set ALCOVE_MISTER_ROOT to a folder that holds media/fat.',
    });
  }
  const file = join(card, 'linux/user-startup.sh');
  const found = unlessMissing(() => fromBytes(fs.readFileSync(file)));
  if (found?.includes('\0')) {
    throw new AlcoveError('bad-input', `${file} is not text that a shell can run`, { remedy: 'Save it as UTF-8.' });
  }
  // Notepad may have added a byte order mark and CRLF. The shell can't run such a script, so Alcove would not start.
  const runnable = found?.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
  const block = startupBlock(join(packageRoot, 'init/S99alcove'), paths.misterRoot);
  const wanted = remove ? found && withBlock(found, [], file) : withBlock(runnable || '#!/bin/sh\n', block, file);

  if (wanted !== undefined && wanted !== found) {
    fs.mkdirSync(dirname(file), { recursive: true });
    writeAtomic(found === undefined ? file : fs.realpathSync(file), wanted, 0o755);
    if (!remove && runnable !== found) {
      context.emit({ type: 'note', text: `${file} was saved for Windows; it now has Linux line ends` });
    }
    say(context, `${remove ? 'Took Alcove out of' : 'Added Alcove to'} ${file}`);
  } else {
    say(context, `Alcove is ${remove ? 'not' : 'already'} in ${file}`);
  }
  // The card's FAT shows every file as executable. Another file system may not.
  if (!remove && !(fs.statSync(file).mode & 0o100)) fs.chmodSync(file, 0o755);
}
