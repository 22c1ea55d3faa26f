import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf, unlessMissing } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { entriesOf, type OpenTree } from '../../reports/browse/tree.ts';
import type { Basis } from '../../reports/compare/match.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { bareMountPoints } from '../catalog/absent-mounts.ts';
import { algorithmOf, hashFile } from '../hash/hash-file.ts';
import { withShortPath } from '../walk/short-path.ts';

const BILLION = 1_000_000_000n;

/** `rotted` means other contents with the same size and time, which no ordinary write leaves behind. */
export type FileState = 'ok' | 'rotted' | 'edited' | 'missing' | 'unreadable';

export interface FileCheck {
  path: string;
  state: FileState;
  by: Basis;
  cause?: string;
}

/** Checks each of a catalog's files against the disk at `root`, one at a time and in order, as a spinning disk likes it. */
export async function* verifyTree(tree: OpenTree, root: string, onProgress: OnProgress): AsyncGenerator<FileCheck> {
  const deviceNow = (): number | undefined => unlessMissing(() => fs.statSync(fsPath(root)).dev);
  const device = deviceNow();
  const total = tree.top.type === 'dir' ? (await tree.snapshot.totalsOf(tree.path))?.size : tree.top.size;
  const away = bareMountPoints(root, tree.scan?.mounts);
  let done = 0;
  const advance = (to: number): void => onProgress({ activity: 'verifying', done: (done = to), total, unit: 'bytes' });
  for await (const batch of entriesOf(tree)) {
    for (const entry of batch) {
      if (entry.type !== 'file' || entry.member) continue;
      const check: FileCheck = { path: entry.path, state: 'ok', by: entry.hash ? 'hash' : 'name and size' };
      const end = done + (entry.size ?? 0);
      try {
        check.state = withShortPath(join(root, entry.path), (path) =>
          stateOf(path, entry, (count) => advance(done + count)),
        );
      } catch (error) {
        const isMissing = ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');
        const point = away.find((path) => entry.path.startsWith(`${path}/`));
        const cause = point === undefined ? causeOf(error) : `nothing is mounted at ${point} now`;
        Object.assign(check, isMissing && point === undefined ? { state: 'missing' } : { state: 'unreadable', cause });
        if (deviceNow() !== device) {
          throw new AlcoveError('refused', `${root} went away during the check`, { remedy: 'Connect the disk again.' });
        }
      }
      advance(end);
      yield check;
    }
  }
}

function stateOf(path: string, entry: Entry, onBytes: (count: number) => void): FileState {
  const look = (): fs.BigIntStats => fs.lstatSync(fsPath(path), { bigint: true });
  const stats = look();
  if (!stats.isFile() || (entry.size !== undefined && Number(stats.size) !== entry.size)) return 'edited';
  if (!entry.hash) return hasRecordedTime(stats, entry) ? 'ok' : 'edited';
  if (hashFile(path, algorithmOf(entry.hash), onBytes) === entry.hash) return 'ok';
  // Looked at again, since a write during the reading is an edit too.
  return entry.mtime !== undefined && hasRecordedTime(look(), entry) ? 'rotted' : 'edited';
}

function hasRecordedTime(stats: fs.BigIntStats, { mtime, mtimeNs }: Entry): boolean {
  if (mtime === undefined) return true;
  const fraction = stats.mtimeNs - BigInt(mtime) * BILLION;
  return mtimeNs === undefined ? fraction >= 0 && fraction < BILLION : fraction === BigInt(mtimeNs);
}
