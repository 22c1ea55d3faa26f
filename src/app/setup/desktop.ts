import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { writeAtomic } from '../../base/atomic-write.ts';
import { unlessMissing } from '../../base/error.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import type { OperationContext } from '../operation.ts';
import { installFile, say, template } from './installed-file.ts';

const MIME_TYPE = 'text/x-playlistfs-playlist';
const ENTRY = 'alcove-open.desktop';
const SECTION = '[Default Applications]';

/** Makes `alcove open` the program that opens .playlist files. */
export async function setupDesktop(remove: boolean, context: OperationContext): Promise<void> {
  const { paths } = context;
  const mime = join(paths.dataHome, 'mime');
  const applications = join(paths.dataHome, 'applications');
  const command = [
    ...(process.env.ALCOVE_HOME ? ['env', `ALCOVE_HOME=${paths.data}`] : []),
    nodeExecutable(),
    programPath('bin/alcove'),
    'open',
  ];
  const entry = template(`desktop/${ENTRY}`, { COMMAND: command.map(execWord).join(' ') });
  installFile(
    context,
    join(mime, 'packages', 'alcove-playlist.xml'),
    remove ? undefined : template('desktop/alcove-playlist.xml'),
  );
  installFile(context, join(applications, ENTRY), remove ? undefined : entry);

  const list = join(paths.configHome, 'mimeapps.list');
  const before = unlessMissing(() => fs.readFileSync(list, 'utf8')) ?? '';
  const after = withDefault(before, !remove);
  if (after !== before) {
    refuseToLockOut(dirname(list));
    fs.mkdirSync(dirname(list), { recursive: true });
    writeAtomic(unlessMissing(() => fs.realpathSync(list)) ?? list, after, 0o644);
  }
  // These two programs write their caches in the user's folders, even after a removal.
  for (const folder of [applications, mime]) refuseToLockOut(folder);
  if (fs.existsSync(applications)) await execa('update-desktop-database', [applications], { reject: false });
  if (fs.existsSync(mime) && (await execa('update-mime-database', [mime], { reject: false })).failed) {
    const remedy = 'Install shared-mime-info, and run this again.';
    context.emit({
      type: 'warning',
      text: `update-mime-database did not run, so the desktop does not know of this yet. ${remedy}`,
    });
  } else if (!remove) {
    say(context, 'A double-click on a .playlist file now mounts it, and another takes it away.');
  }
}

/** Puts our entry first among the type's defaults, or takes it out, so that an earlier default comes back. */
function withDefault(text: string, isDefault: boolean): string {
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const start = lines.findIndex((line) => line.trim() === SECTION);
  if (start < 0) return isDefault ? [...lines, SECTION, `${MIME_TYPE}=${ENTRY}`, ''].join('\n') : text;
  // The type's own line comes before the next section, if there is one.
  const next = lines.findIndex((line, at) => at > start && (line.startsWith('[') || line.startsWith(`${MIME_TYPE}=`)));
  const present = lines[next]?.startsWith('[') ? undefined : lines[next];
  const presentEntries = present?.slice(MIME_TYPE.length + 1).split(';') ?? [];
  const others = presentEntries.filter((name) => name && name !== ENTRY);
  const entries = isDefault ? [ENTRY, ...others] : others;
  const replacement = entries.length > 0 ? [`${MIME_TYPE}=${entries.join(';')}`] : [];
  if (present) lines.splice(next, 1, ...replacement);
  else lines.splice(start + 1, 0, ...replacement);
  return [...lines, ''].join('\n');
}

/** One argument of an Exec key: quoted as the command line wants, then escaped as any value of a desktop entry. */
function execWord(text: string): string {
  const quoted = /^[\w%+,./:=@-]+$/.test(text) ? text : `"${text.replace(/["`$\\]/g, '\\$&')}"`;
  return quoted.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('%', '%%');
}
