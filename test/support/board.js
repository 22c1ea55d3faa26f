// A MiSTer's files, under the sandbox's ALCOVE_MISTER_ROOT.
import fs from 'node:fs';
import { relative } from 'node:path';
import { ALCOVE_FS } from '../../src/base/mount-table.ts';
import { without } from './needs.js';

export const VIEW = '### Peek ###';

/** Writes the files in place, as the MiSTer does. */
export function loadCore(box, name, own = name) {
  box.write('mister/tmp/CORENAME', name);
  box.write('mister/tmp/RBFNAME', own);
}

/** `folder` is below /media. Each game holds its own name. Returns the folder's path. */
export function putGames(box, folder, ...names) {
  for (const name of names) box.write(`mister/media/${folder}/${name}`, name);
  return box.mkdir(`mister/media/${folder}`);
}

/** Where Alcove's mounts are, below /media. */
export function views(box) {
  const ours = box.mounts().filter((mount) => mount.type === ALCOVE_FS);
  return ours.map((mount) => relative(box.path('mister/media'), mount.path)).sort();
}

export function untilViews(box, ...folders) {
  return box.until(() => String(views(box)) === String(folders.map((folder) => `${folder}/${VIEW}`)));
}

/** Waits for what the card's starter manifests mount while the core of `folder` is loaded: the menu, and one view. */
export function untilStarterViews(box, folder) {
  return box.until(() => String(views(box)) === `fat/_Alcove,${folder}/${VIEW}`);
}

/** Differs after any write below a folder. It enters no mount. */
export async function writesBelow(box, folder) {
  const args = [box.path(folder), '-name', VIEW, '-prune', '-o', '-printf', '%p %s %T@ %C@\\n'];
  return (await box.run('find', args)).stdout.split('\n').sort().join('\n');
}

export function commandOf(pid) {
  try {
    return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
  } catch {
    return '';
  }
}

/** `CARD_FS=vfat` uses the kernel's own driver, as a MiSTer does. Few containers have it. */
const IS_VFAT = process.env.CARD_FS === 'vfat';

export const withoutCard = () =>
  without.root() ||
  without.addon() ||
  (IS_VFAT ? without.programs('mkfs.vfat') : without.programs('mkntfs', 'lowntfs-3g')) ||
  (!fs.existsSync('/dev/loop-control') && 'needs loop devices');

/**
 * Mounts a card that ignores letter case, with one place for all spellings of a folder, so that the mount table shows
 * the spelling of whoever looked. NTFS lists every name in lower case, so tests name their games so.
 */
export async function insertCard(box) {
  const image = box.write('card.img');
  fs.truncateSync(image, 16 * 1024 * 1024);
  box.mkdir('mister/tmp');
  const card = box.mkdir('mister/media/fat');
  await (IS_VFAT ? box.run('mkfs.vfat', [image]) : box.run('mkntfs', ['-FQq', image]));
  const options = IS_VFAT ? ['-t', 'vfat', '-o', 'loop'] : ['-t', 'lowntfs-3g', '-o', 'loop,ignore_case'];
  await box.run('mount', [...options, image, card]);
  return card;
}
