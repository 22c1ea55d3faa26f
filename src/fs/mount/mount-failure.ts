import fs from 'node:fs';
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';

/** Where Ubuntu's profile lets fusermount3 mount, besides the user's home. */
const APPARMOR_FOLDERS = ['/mnt', '/media', '/tmp', '/run/user'];
/** fuse-native cuts longer paths and options short without a word. Both back ends keep to it, so a manifest works on either. */
const MAX_TEXT = 1023;

export interface Confinement {
  /** Whether AppArmor is on, and has a profile for fusermount3. */
  confined: boolean;
  home?: string;
}

/** The error for a mount that the system refused. `complaint` is what it said, if that is known. */
export function mountFailure(path: string, complaint?: string, { confined, home } = confinement()): AlcoveError {
  const message = `could not mount ${path}${complaint ? `: ${complaint}` : ''}`;
  const isAllowed = [...APPARMOR_FOLDERS, ...(home ? [home] : [])].some((folder) => isWithin(path, folder));
  const mayBeDenial = complaint === undefined || /permission denied/i.test(complaint);
  const remedy =
    confined && !isAllowed && mayBeDenial
      ? 'AppArmor lets fusermount3 mount only under your home folder, /mnt, /media, /tmp and /run/user. ' +
        'Choose a folder there, or allow this one in /etc/apparmor.d/local/fusermount3.'
      : 'Check that the folder is your own and writable, and run `alcove doctor`.';
  return new AlcoveError('mount-failed', message, { remedy });
}

/** `text` is the mount point's path, or its options. */
export function refuseIfTooLong(text: string, path: string): void {
  if (Buffer.byteLength(text) <= MAX_TEXT) return;
  throw new AlcoveError('limit', `${path} is too long for a mount point: the limit is ${MAX_TEXT} bytes`);
}

function confinement(): Confinement {
  try {
    const isOn = fs.readFileSync('/sys/module/apparmor/parameters/enabled', 'latin1').startsWith('Y');
    const hasProfile =
      fs.existsSync('/etc/apparmor.d/fusermount3') && !fs.existsSync('/etc/apparmor.d/disable/fusermount3');
    // Root mounts without fusermount3.
    return { confined: isOn && hasProfile && process.geteuid!() !== 0, home: process.env.HOME };
  } catch {
    return { confined: false };
  }
}
