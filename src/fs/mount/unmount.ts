import fs from 'node:fs';
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { ALCOVE_FS, type Mount, readMountTable } from '../../base/mount-table.ts';
import { findProgram } from '../programs.ts';

const TIMEOUT_MS = 3000;

/** The same mount in a later table, where its path may differ. Ids alone won't do: the kernel reuses them. */
export function findAgain(mount: Mount, table: Mount[]): Mount | undefined {
  return table.find(
    ({ id, device, type, source }) =>
      id === mount.id && device === mount.device && type === mount.type && source === mount.source,
  );
}

/** Detaches one of Alcove's mounts. Files that are open in it stay usable. One that has already gone is no failure. */
export async function unmount(mount: Mount): Promise<void> {
  if (mount.type !== ALCOVE_FS) throw new AlcoveError('refused', `${mount.path} is not one of Alcove's mounts`);
  let complaint: string | undefined;
  for (const [program, ...flags] of commands()) {
    for (let attempt = 0; attempt < 2; attempt++) {
      const path = pathOnTop(mount);
      if (path === undefined) return;
      const outcome = await run(program!, [...flags, '--', path]);
      complaint ??= outcome.complaint;
      if (!outcome.hung || !abortConnection(mount)) break;
    }
  }
  if (pathOnTop(mount) === undefined) return;
  throw new AlcoveError('unmount-failed', `could not unmount ${mount.path}: ${complaint ?? 'fusermount is missing'}`, {
    remedy: 'Run `alcove doctor`.',
  });
}

/** Programs unmount whatever a path leads to, so it must lead to this mount. */
function pathOnTop(mount: Mount): string | undefined {
  const table = readMountTable();
  const found = findAgain(mount, table);
  if (!found) return undefined;
  const cover = table.slice(table.indexOf(found) + 1).find(({ path }) => path !== '/' && isWithin(found.path, path));
  if (!cover) return found.path;
  throw new AlcoveError('refused', `${found.path} lies under another mount (${cover.type} on ${cover.path})`, {
    remedy: 'Unmount that one first.',
  });
}

function commands(): string[][] {
  const fusermount = [findProgram('fusermount3') ?? findProgram('fusermount'), '-u', '-z'];
  const umount = findProgram('umount');
  // -c keeps umount from looking at the mount, whose server may not answer. An older BusyBox does not know it.
  const asRoot =
    process.geteuid!() === 0
      ? [
          [umount, '-l', '-c'],
          [umount, '-l'],
        ]
      : [];
  return [...asRoot, fusermount].filter((command): command is string[] => command[0] !== undefined);
}

async function run(program: string, args: string[]): Promise<{ complaint?: string; hung?: boolean }> {
  const { spawn } = await import('node:child_process');
  return new Promise((resolve) => {
    const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'], cwd: '/' });
    let said = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (said += text));
    const timer = setTimeout(() => {
      // A process that waits on a mount may outlive SIGKILL, so nothing waits for it.
      child.kill('SIGKILL');
      child.stderr.destroy();
      child.unref();
      resolve({ complaint: 'its server does not answer', hung: true });
    }, TIMEOUT_MS);
    const end = (complaint: string): void => {
      clearTimeout(timer);
      resolve({ complaint: complaint.trim().split('\n')[0] || undefined });
    };
    child.on('error', (error) => end(causeOf(error))).on('close', () => end(said));
  });
}

/** Fails every call that waits on the mount's server. */
function abortConnection({ device }: Mount): boolean {
  try {
    fs.writeFileSync(`/sys/fs/fuse/connections/${device.split(':')[1]}/abort`, '1', { flag: 'r+' });
    return true;
  } catch {
    return false;
  }
}
