import { readFileSync } from 'node:fs';
import { fromBytes, isWithin } from './bytes.ts';

/** The file system type of Alcove's own mounts. */
export const ALCOVE_FS = 'fuse.alcove';

/** A line of the kernel's mount table. */
export interface Mount {
  /** The kernel's id, which it reuses after an unmount. */
  id: number;
  /** `major:minor`. */
  device: string;
  /** The folder of the file system that is shown: not `/` for a bind mount or a subvolume. */
  root: string;
  path: string;
  type: string;
  source: string;
  /** The mount's options, then the file system's. */
  options: string[];
}

/** In the kernel's order: of two mounts on one point, the later is on top. */
export function readMountTable(): Mount[] {
  return parseMountTable(readFileSync('/proc/self/mountinfo'));
}

export function parseMountTable(bytes: Buffer): Mount[] {
  const lines = fromBytes(bytes).split('\n').filter(Boolean);
  return lines.map((line) => {
    const fields = line.split(' ');
    const [id, , device = '', root = '', path = '', mountOptions] = fields;
    // Optional fields follow the sixth, and a dash ends them.
    const [type = '', source = '', fileSystemOptions = ''] = fields.slice(fields.indexOf('-', 6) + 1);
    return {
      id: Number(id),
      device,
      root: unescapeOctal(root),
      path: unescapeOctal(path),
      type,
      source: unescapeOctal(source),
      options: `${mountOptions},${fileSystemOptions}`.split(','),
    };
  });
}

function unescapeOctal(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_all, octal: string) => String.fromCharCode(parseInt(octal, 8)));
}

/** The mount that serves a real (link-free) absolute path. */
export function mountHolding(table: Mount[], path: string): Mount | undefined {
  let best: Mount | undefined;
  for (const mount of table) {
    if (isWithin(path, mount.path) && mount.path.length >= (best?.path.length ?? 0)) best = mount;
  }
  return best;
}

/** Whether a call on this file system can wait for ever, on a server or on a process. `fuseblk` is a local disk (NTFS, exFAT). */
export function mayHang({ type }: Mount): boolean {
  return /^(fuse$|fuse\.|nfs|cifs|smb|9p|afs|ceph|coda|davfs|glusterfs|lustre|ncpfs|autofs)/.test(type);
}
