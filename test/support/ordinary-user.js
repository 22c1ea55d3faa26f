import fs from 'node:fs';
import { parseMountTable } from '../../src/base/mount-table.ts';
import { without } from './needs.js';

export const NOBODY = 65534;

export const cannotBeOrdinaryUser = () =>
  without.root() || without.programs('unshare', 'nsenter', 'setpriv', 'fusermount');

/**
 * Lets root test as an ordinary user, even where /dev/fuse is closed to those. The sandbox becomes that user's, and gets a
 * mount namespace in which /dev/fuse is a device node of its own; the machine's stays as it is. Write files first.
 * `run` is `box.run` as that user, `asRoot` the same as root in the namespace, and `mounts` lists what is mounted there.
 */
export async function ordinaryUser(box, { allowOther = false } = {}) {
  const system = box.mkdir('system');
  await box.run('chown', ['-R', `${NOBODY}:${NOBODY}`, box.dir]);
  const setUp = `set -e; mount -t tmpfs -o mode=755 tmpfs "$1"; cd "$1"
    mknod -m 666 fuse c 10 229; mount --bind fuse /dev/fuse
    echo "$2" > fuse.conf; chmod 644 fuse.conf; mount --bind fuse.conf /etc/fuse.conf
    # The namespace starts with copies of other tests' mounts, which would keep those alive.
    umount -a -l -c -t fuse.alcove || true
    echo ready; exec cat`;
  const holder = box.start('unshare', [
    '-m',
    '--propagation',
    'private',
    'sh',
    '-c',
    setUp,
    'sh',
    system,
    allowOther ? 'user_allow_other' : '',
  ]);
  await box.until(() => holder.output().stdout.includes('ready') || holder.exitCode !== null);
  if (holder.exitCode !== null) throw new Error(`no mount namespace: ${holder.output().stderr}`);

  const enter = ['-m', '-t', String(holder.pid), 'env', '-C', box.dir];
  const drop = ['setpriv', `--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'];
  return {
    run: (program, args = [], options) => box.run('nsenter', [...enter, ...drop, program, ...args], options),
    asRoot: (program, args = [], options) => box.run('nsenter', [...enter, program, ...args], options),
    mounts: () =>
      parseMountTable(fs.readFileSync(`/proc/${holder.pid}/mountinfo`)).filter(
        ({ path, type }) => path.startsWith(box.dir) && type.startsWith('fuse'),
      ),
  };
}
