// Mounts /dev/fuse on a folder, and gives its descriptor.
import fs from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { checked, cText } from '../../../base/addon.ts';
import { ALCOVE_FS } from '../../../base/mount-table.ts';
import { type Native } from '../../native.ts';
import { findProgram } from '../../programs.ts';
import { MOUNTER } from '../attributes.ts';
import type { MountOptions } from '../backend.ts';
import { mountFailure } from '../mount-failure.ts';
import { MAX_TRANSFER } from './requests.ts';

/** The flags of mount(2). */
const MS = { readOnly: 1, noSuid: 2, noDev: 4, noExec: 8, noAtime: 1024 };

export async function attach(native: Native, options: MountOptions): Promise<number> {
  const fusermount = findProgram('fusermount3') ?? findProgram('fusermount');
  let complaint = 'fusermount is not installed';
  if (process.geteuid!() === 0) {
    const result = mountAsRoot(native, options);
    if (result >= 0) return result;
    const [code, description] = getSystemErrorMap().get(result) ?? [];
    complaint = description ?? `error ${-result}`;
    if (code !== 'EPERM') throw mountFailure(options.path, complaint);
  }
  if (!fusermount) throw mountFailure(options.path, complaint);
  return mountThrough(fusermount, native, options);
}

function fileSystemOptions({ allowOther }: MountOptions): string[] {
  return [`max_read=${MAX_TRANSFER}`, ...(allowOther ? ['allow_other', 'default_permissions'] : [])];
}

/** Gives the descriptor, or a negative errno. */
function mountAsRoot(native: Native, options: MountOptions): number {
  const device = fs.openSync('/dev/fuse', 'r+');
  let flags = MS.noSuid | MS.noDev;
  if (options.readOnly) flags |= MS.readOnly;
  if (options.noexec) flags |= MS.noExec;
  if (options.noatime) flags |= MS.noAtime;
  const own = [`fd=${device}`, 'rootmode=40000', `user_id=${MOUNTER.uid}`, `group_id=${MOUNTER.gid}`];
  const text = [...own, ...fileSystemOptions(options)].join(',');
  const result = native.mountDevice(cText(options.source), cText(options.path), cText(ALCOVE_FS), flags, cText(text));
  if (result >= 0) return device;
  fs.closeSync(device);
  return result;
}

/** fusermount mounts with root's rights, and sends the descriptor back over a socket. */
async function mountThrough(fusermount: string, native: Native, options: MountOptions): Promise<number> {
  const chosen = [
    `fsname=${options.source.replace(/[\\,]/g, '\\$&')}`,
    'subtype=alcove',
    ...fileSystemOptions(options),
    options.readOnly && 'ro',
    options.noexec && 'noexec',
    options.noatime && 'noatime',
    // Version 3 mounts over anything, and some of its releases refuse this option.
    options.nonEmpty && !fusermount.endsWith('3') && 'nonempty',
  ];
  const ends = new BigInt64Array(2);
  checked(native.socketPair(ends), 'socketpair');
  const [ours, theirs] = [Number(ends[0]), Number(ends[1])];
  try {
    const { spawnSync } = await import('node:child_process');
    const { stderr, error } = spawnSync(fusermount, ['-o', chosen.filter(Boolean).join(','), '--', options.path], {
      stdio: ['ignore', 'ignore', 'pipe', theirs],
      env: { ...process.env, _FUSE_COMMFD: '3', LC_ALL: 'C' },
      encoding: 'utf8',
    });
    const device = native.receiveDescriptor(ours);
    if (device >= 0) return device;
    throw mountFailure(options.path, error?.message ?? (stderr.trim().split('\n')[0] || undefined));
  } finally {
    fs.closeSync(ours);
    fs.closeSync(theirs);
  }
}
