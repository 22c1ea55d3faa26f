// Keeps a run as root from locking a user out. `sudo -E` keeps HOME and ALCOVE_HOME, so root would work in the user's
// folders. Alcove's files are private, so the user could then neither read nor replace what root wrote there.
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { fsPath, isWithin } from './bytes.ts';
import { AlcoveError, unlessMissing } from './error.ts';
import { nearestExisting } from './nearest-existing.ts';
import { shellWord } from './quoting.ts';

const ROOT = 0;

/** FAT, exFAT and NTFS show every file as one user's, whoever wrote it. These are their magic numbers. */
const WITHOUT_OWNERS = new Set([0x4d44, 0x2011bab0, 0x5346544e, 0x7366746e]);

/** NFS, CIFS, SMB2, FUSE and 9p. */
const MAY_MAP_OWNERS = new Set([0x6969, 0xff534d42, 0xfe534d42, 0x65735546, 0x01021997]);

export interface OtherOwner {
  uid: number;
  /** The folder that was asked about or, if that does not exist yet, the nearest one above it that does. */
  folder: string;
}

/** The user who would be locked out if this process wrote in `folder`. Undefined unless this process runs as root. */
export function otherOwnerOf(folder: string): OtherOwner | undefined {
  if (process.geteuid?.() !== ROOT) return undefined;
  const nearest = nearestExisting(folder);
  // A data folder belongs to whoever wrote its inventory. Root may keep its own store in a folder that a user made.
  const inventory = unlessMissing(() => fs.lstatSync(fsPath(join(nearest, 'inventory.json'))));
  const { uid } = inventory ?? fs.statSync(fsPath(nearest));
  if (uid === ROOT || WITHOUT_OWNERS.has(fs.statfsSync(fsPath(nearest)).type)) return undefined;
  const isUsersOwn = nearest === folder || inventory !== undefined || isMeantForUser(folder, uid);
  return isUsersOwn ? { uid, folder: nearest } : undefined;
}

/** A new folder below a user's folder may be meant for root, unless root came from that user or works in that user's home. */
function isMeantForUser(folder: string, uid: number): boolean {
  const { HOME, SUDO_UID } = process.env;
  if (SUDO_UID === String(uid)) return true;
  return HOME ? isWithin(resolve(folder), resolve(HOME)) : false;
}

/** Call before writing in a data folder, a manifest folder or a folder of settings. It costs other users nothing. */
export function refuseToLockOut(folder: string): void {
  const owner = otherOwnerOf(folder);
  if (!owner || !newFilesAreRoots(owner.folder)) return;
  const asOwner = `Run Alcove as that user, without sudo (or with \`sudo -u '#${owner.uid}'\`).`;
  const forRoot =
    owner.folder === folder
      ? 'For root, use `sudo -H` and a folder of its own.'
      : `If the folder is meant for root, make it first: mkdir -p ${shellWord(folder)}`;
  throw new AlcoveError(
    'refused',
    `${owner.folder} belongs to user ${owner.uid}, who could not use what root wrote there`,
    { remedy: `${asOwner} ${forRoot}` },
  );
}

/** Some shares and FUSE file systems give every new file to one user. The only way to find out is to make a file. */
function newFilesAreRoots(folder: string): boolean {
  if (!MAY_MAP_OWNERS.has(fs.statfsSync(fsPath(folder)).type)) return true;
  const probe = fsPath(join(folder, `.alcove-${process.pid}-owner.tmp`));
  try {
    fs.writeFileSync(probe, '', { flag: 'wx' });
    const { uid } = fs.lstatSync(probe);
    fs.rmSync(probe);
    return uid === ROOT;
  } catch {
    // Root can't write here, so it can lock nobody out. The real write will report the cause.
    return false;
  }
}
