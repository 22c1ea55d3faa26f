// Tells a file system that stores files from one that only shows the files of others. It makes no call on either.
import fs from 'node:fs';
import { hostname } from 'node:os';
import { basename, isAbsolute, resolve } from 'node:path';
import { fromBytes } from '../../base/bytes.ts';
import type { Mount } from '../../base/mount-table.ts';
import { blockDeviceOf } from './block-device.ts';

export type Layers =
  | { is: 'own' }
  /** It shows these folders, merged. */
  | { is: 'stacked'; folders: string[]; encrypted?: true }
  | { is: 'unknown' };

const ENCRYPTED = /^(fuse\.gocryptfs(-reverse)?|ecryptfs)$/;
const SHARE = /^(nfs|cifs|smb|fuse\.sshfs$)/;
/** FUSE drivers whose files are on a server, or in a pool of block devices. */
const FUSE_WITH_OWN_FILES = /^fuse\.(s3fs|gcsfuse|glusterfs|ceph-fuse|juicefs|zfs|davfs|jmtpfs|ifuse)$/;

export function layersOf(mount: Mount): Layers {
  const { type, source } = mount;
  // The layers of a container's root are outside the container, so nothing else in it can show them.
  if (mount.path === '/') return { is: 'own' };
  if (type === 'overlay') return stackedOn(overlayFolders(mount.options));
  if (type === 'fuse.fuse-overlayfs') return stackedOn(overlayFolders(serverOptions(mount, 'fuse-overlayfs')));
  if (type === 'fuse.mergerfs') return stackedOn(mergerfsBranches(mount));
  if (ENCRYPTED.test(type)) return stackedOn([source], true);
  if (SHARE.test(type)) return isThisMachine(source) ? { is: 'unknown' } : { is: 'own' };
  if (type === 'aufs') return { is: 'unknown' };
  const isFuse = type === 'fuse' || type.startsWith('fuse.');
  if (!isFuse || FUSE_WITH_OWN_FILES.test(type) || blockDeviceOf(mount)) return { is: 'own' };
  // bindfs gives no type of its own, and names the folder that it shows as its source.
  const mayBeBindfs = (type === 'fuse' || type === 'fuse.bindfs') && !source.startsWith('/dev/');
  return mayBeBindfs ? stackedOn([source]) : { is: 'unknown' };
}

/** A relative path counts from the folder in which the mount was made, which is not known. */
function stackedOn(folders: string[], encrypted?: true): Layers {
  const isKnown = folders.length > 0 && folders.every((folder) => isAbsolute(folder));
  return isKnown ? { is: 'stacked', folders, encrypted } : { is: 'unknown' };
}

/** The source of a share is `host:/path`, `user@host:path` or `//host/share`. */
function isThisMachine(source: string): boolean {
  const host = /^(?:\/\/)?(?:[^@/:]*@)?(\[[^\]]*\]|[^:/]*)/.exec(source)?.[1]?.toLowerCase() ?? '';
  return /^(localhost|127\.[\d.]+|\[::1\])$/.test(host) || host === hostname().toLowerCase();
}

function overlayFolders(options: string[]): string[] {
  return options.flatMap((option) => {
    const value = /^(?:upperdir|lowerdir\+?|datadir\+)=(.*)$/s.exec(option)?.[1];
    if (value === undefined) return [];
    const text = value.replace(/\\([0-7]{3})/g, (_all, octal: string) => String.fromCharCode(parseInt(octal, 8)));
    const folders = option.startsWith('lowerdir=') ? text.split(/(?<!\\):+/) : [text];
    return folders.map((folder) => folder.replace(/\\(.)/gs, '$1'));
  });
}

/**
 * The mount table shows the branches without the start that they share, as `1:2` for `/mnt/disk1:/mnt/disk2`.
 * The server's arguments have them in full, but perhaps as a pattern.
 */
function mergerfsBranches(mount: Mount): string[] {
  const [, ...args] = serverArguments(mount, 'mergerfs');
  const given = args.find((arg, position) => !arg.startsWith('-') && args[position - 1] !== '-o') ?? '';
  const branches = given.split(':').map((branch) => branch.replace(/=(RW|RO|NC)(,\w+)?$/, ''));
  const patternAt = branches.findIndex((branch) => /[*?[]/.test(branch));
  if (patternAt < 0) return branches;
  // To expand the pattern would read folders that may hang. The mount table has what it matched, less the shared start.
  const endings = mount.source.split(':');
  const patterns = branches.map(patternOf);
  const fixedStart = /^[^*?[]*/.exec(branches[patternAt] ?? '')?.[0] ?? '';
  for (let length = fixedStart.length; length >= 0; length--) {
    const paths = endings.map((ending) => fixedStart.slice(0, length) + ending);
    const allMatch = paths.every((path) => patterns.some((pattern) => pattern.test(path)));
    if (allMatch && !mount.source.includes('mergerfs')) return paths;
  }
  return [];
}

function patternOf(glob: string): RegExp {
  const escaped = glob.replace(/[.+^${}()|\\]/g, '\\$&');
  const withWildcards = escaped.replace(/\[[^\]]*\]|[?[\]]/g, '[^/]').replaceAll('*', '[^/]*');
  return new RegExp(`^${withWildcards}$`);
}

function serverOptions(mount: Mount, program: string): string[] {
  return serverArguments(mount, program).flatMap((arg) => arg.replace(/^-o/, '').split(','));
}

/** The command line of the process that serves a FUSE mount. Empty unless exactly one such command line is found. */
function serverArguments({ path }: Mount, program: string): string[] {
  const found = new Set<string>();
  for (const pid of fs.readdirSync('/proc')) {
    if (!/^\d+$/.test(pid)) continue;
    try {
      if (fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim() !== program) continue;
      const line = fromBytes(fs.readFileSync(`/proc/${pid}/cmdline`));
      if (line.split('\0').some((arg) => namesMountPoint(arg, path))) found.add(line);
    } catch {
      // The process has ended meanwhile.
    }
  }
  const [line] = found;
  return line !== undefined && found.size === 1 ? line.split('\0').filter(Boolean) : [];
}

function namesMountPoint(arg: string, path: string): boolean {
  if (isAbsolute(arg)) return resolve(arg) === path;
  return arg !== '' && basename(arg) === basename(path) && path.endsWith(resolve('/', arg));
}
