// Reads what a playlist's entry is. It blocks, so it belongs in a job.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath, listNames, toBytes } from '../../base/bytes.ts';
import { ALCOVE_FS, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { type EntryIdentity, FOLDER_SIZE, hashToNumber } from '../../store/entry-identities.ts';
import { identityOf } from '../disks/identity.ts';
import { mediaKindOf } from '../media/kinds.ts';
import { MediaFile } from '../media/media-file.ts';
import { inodesOn } from '../walk/file-identities.ts';
import { samplesOf, soundPrint } from './sound-print.ts';

/** A file up to this size is hashed whole, and a larger one by samples. */
export const WHOLE_BYTES = 256 * 1024;

/** What is known of a file or a folder without reading it. */
export interface Observed extends Pick<EntryIdentity, 'size' | 'mtimeMs' | 'inode'> {
  path: string;
  ctimeMs: number;
}

export type Prints = Pick<EntryIdentity, 'contents' | 'audio'>;

export class Identifier {
  readonly #mounts = readMountTable();
  readonly #mountOfFolder = new Map<string, Mount | undefined>();

  /** Undefined unless a regular file or a folder is at this real path. Alcove's own mounts are never entered. */
  observe(path: string): Observed | undefined {
    const mount = this.#mountOf(dirname(path));
    if (mount?.type === ALCOVE_FS) return undefined;
    try {
      const stats = fs.lstatSync(fsPath(path), { throwIfNoEntry: false });
      if (!stats || !(stats.isFile() || stats.isDirectory())) return undefined;
      const { mtimeMs, ctimeMs } = stats;
      return {
        path,
        size: stats.isFile() ? stats.size : FOLDER_SIZE,
        mtimeMs,
        ctimeMs,
        inode: inodeHash(stats, mount),
      };
    } catch {
      return undefined;
    }
  }

  #mountOf(folder: string): Mount | undefined {
    if (!this.#mountOfFolder.has(folder)) this.#mountOfFolder.set(folder, mountHolding(this.#mounts, folder));
    return this.#mountOfFolder.get(folder);
  }
}

/** A deleted file's inode number is soon given to another, so the number counts only together with the creation time. */
function inodeHash({ ino, birthtimeMs }: fs.Stats, mount: Mount | undefined): number {
  if (!mount || inodesOn(mount.type) !== 'stable' || birthtimeMs === 0) return 0;
  const { uuid, fsid, label } = identityOf(mount);
  return hashToNumber(`${uuid ?? fsid ?? label}:${ino}:${birthtimeMs}`);
}

/** What is empty or can't be read has none, and so matches nothing. */
export function printsOf({ path, size }: Observed): Prints {
  try {
    if (size === FOLDER_SIZE) return { contents: folderPrint(path), audio: 0 };
    if (size > 0) return filePrints(path);
  } catch {
    // It can still be known by its inode.
  }
  return { contents: 0, audio: 0 };
}

function filePrints(path: string): Prints {
  const file = new MediaFile(path);
  try {
    const whole = file.size <= WHOLE_BYTES ? [file.read(0, file.size)] : undefined;
    const sound = mediaKindOf(path) === 'audio' ? soundPrint(file, path) : undefined;
    // The samples of the sound serve for the middle of a track, which spares the disk three seeks.
    const contents = whole ?? [...samplesOf(file, 0, file.size, sound ? 2 : 5), ...(sound ?? [])];
    return { contents: hashToNumber(Buffer.concat(contents)), audio: sound ? hashToNumber(Buffer.concat(sound)) : 0 };
  } finally {
    file.close();
  }
}

/** The names in a folder, and the sizes of its files. */
function folderPrint(path: string): number {
  const lines = listNames(path).map((name) => {
    const stats = fs.lstatSync(fsPath(`${path}/${name}`));
    return stats.isFile() ? `${name}/${stats.size}` : name;
  });
  return lines.length > 0 ? hashToNumber(toBytes(lines.sort().join('\0'))) : 0;
}
