import fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { unlessMissing } from '../../base/error.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import type { OperationContext } from '../operation.ts';
import { type Default, defaultFor, setDefaults } from './default-programs.ts';
import { installFile, say, template } from './installed-file.ts';

const MIME_TYPE = 'text/x-playlistfs-playlist';
const ENTRY = 'alcove-open.desktop';

/** M3U, M3U8, PLS and XSPF belong to the user's player. For them, Alcove is only a choice under "Open With". */
const PLAYER_TYPES = ['audio/x-mpegurl', 'application/vnd.apple.mpegurl', 'audio/x-scpls', 'application/xspf+xml'];
const OFFER = 'alcove-folder.desktop';

/** Makes `alcove open` the program that opens .playlist files, and offers it for players' lists. */
export async function setupDesktop(remove: boolean, context: OperationContext): Promise<void> {
  const { paths } = context;
  const mime = join(paths.dataHome, 'mime');
  const applications = join(paths.dataHome, 'applications');
  const words = [
    ...(process.env.ALCOVE_HOME ? ['env', `ALCOVE_HOME=${paths.data}`] : []),
    nodeExecutable(),
    programPath('bin/alcove'),
    'open',
  ];
  const command = words.map(execWord).join(' ');
  installFile(
    context,
    join(mime, 'packages', 'alcove-playlist.xml'),
    remove ? undefined : template('desktop/alcove-playlist.xml'),
  );
  installFile(
    context,
    join(applications, ENTRY),
    remove ? undefined : template(`desktop/${ENTRY}`, { COMMAND: command }),
  );
  setDefaults(paths, [[MIME_TYPE, ENTRY]], !remove);
  if (remove) withdrawOffer(join(applications, OFFER), context);
  else await offer(join(applications, OFFER), command, context);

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
    say(context, 'For M3U, PLS and XSPF, choose Alcove under "Open With". Your player stays their default.');
  }
}

/**
 * Where nobody has chosen a default, desktops prefer an entry of the user's own to an installed player. So the present
 * player is first written down as the default. The entry notes that, for `--remove`.
 */
async function offer(file: string, command: string, context: OperationContext): Promise<void> {
  const { paths } = context;
  const chosen = unlessMissing(() => fs.readFileSync(join(paths.configHome, 'mimeapps.list'), 'utf8')) ?? '';
  const defaultsSection = /^\[Default Applications\][^[]*/m.exec(chosen)?.[0] ?? '';
  const players: Default[] = [];
  for (const type of PLAYER_TYPES) {
    const player = await defaultFor(type);
    const isChosen = defaultsSection
      .split('\n')
      .some((line) => line.startsWith(`${type}=`) && line.includes(`${player}`));
    if (player !== undefined && player !== OFFER && !isChosen) players.push([type, player]);
  }
  setDefaults(paths, players, true);
  const kept = [...keptDefaults(file), ...players].map(([type, entry]) => `${type}=${entry};`);
  const types = PLAYER_TYPES.map((type) => `${type};`).join('');
  installFile(context, file, template(`desktop/${OFFER}`, { COMMAND: command, TYPES: types, KEPT: kept.join('') }));
}

function withdrawOffer(file: string, context: OperationContext): void {
  const kept = keptDefaults(file);
  installFile(context, file, undefined);
  setDefaults(context.paths, [...kept, ...PLAYER_TYPES.map((type): Default => [type, OFFER])], false);
}

function keptDefaults(file: string): Default[] {
  const text = unlessMissing(() => fs.readFileSync(file, 'utf8')) ?? '';
  const noted = /^X-Alcove-Kept-Defaults=(.*)$/m.exec(text)?.[1] ?? '';
  return Array.from(noted.matchAll(/([^=;]+)=([^;]+);/g), ([, type = '', entry = '']) => [type, entry]);
}

/** One argument of an Exec key: quoted as the command line wants, then escaped as any value of a desktop entry. */
function execWord(text: string): string {
  const quoted = /^[\w%+,./:=@-]+$/.test(text) ? text : `"${text.replace(/["`$\\]/g, '\\$&')}"`;
  return quoted.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('%', '%%');
}
