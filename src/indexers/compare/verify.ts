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

/** Checks each of a catalog's files against the disk at `root`, one at a time and in order, which spares a hard disk seeks. */
export async function* verifyTree(tree: OpenTree, root: string, onProgress: OnProgress): AsyncGenerator<FileCheck> {
  const deviceNow = (): number | undefined => unlessMissing(() => fs.statSync(fsPath(root)).dev);
  const device = deviceNow();
  const total = tree.top.type === 'dir' ? (await tree.snapshot.totalsOf(tree.path))?.size : tree.top.size;
  const unmounted = bareMountPoints(root, tree.scan?.mounts);
  let done = 0;

  function report(bytesDone: number): void {
    done = bytesDone;
    onProgress({ activity: 'verifying', done, total, unit: 'bytes' });
  }

  function check(entry: Entry): FileCheck {
    const { path } = entry;
    const by = entry.hash ? 'hash' : 'name and size';
    try {
      const onBytes = (count: number): void => report(done + count);
      return { path, state: withShortPath(join(root, path), (short) => stateOf(short, entry, onBytes)), by };
    } catch (error) {
      if (deviceNow() !== device) {
        throw new AlcoveError('refused', `${root} went away during the check`, { remedy: 'Connect the disk again.' });
      }
      const mountPoint = unmounted.find((folder) => path.startsWith(`${folder}/`));
      if (mountPoint !== undefined)
        return { path, state: 'unreadable', by, cause: `nothing is mounted at ${mountPoint} now` };
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return { path, state: 'missing', by };
      return { path, state: 'unreadable', by, cause: causeOf(error) };
    }
  }

  for await (const batch of entriesOf(tree)) {
    for (const entry of batch) {
      if (entry.type !== 'file' || entry.member) continue;
      const doneAfter = done + (entry.size ?? 0);
      const result = check(entry);
      report(doneAfter);
      yield result;
    }
  }
}

function stateOf(path: string, entry: Entry, onBytes: (count: number) => void): FileState {
  const statNow = (): fs.BigIntStats => fs.lstatSync(fsPath(path), { bigint: true });
  const stats = statNow();
  if (!stats.isFile() || (entry.size !== undefined && Number(stats.size) !== entry.size)) return 'edited';
  if (!entry.hash) return hasRecordedTime(stats, entry) ? 'ok' : 'edited';
  if (hashFile(path, algorithmOf(entry.hash), onBytes) === entry.hash) return 'ok';
  // The time is read again, since a write during the hashing is an edit too.
  return entry.mtime !== undefined && hasRecordedTime(statNow(), entry) ? 'rotted' : 'edited';
}

function hasRecordedTime(stats: fs.BigIntStats, { mtime, mtimeNs }: Entry): boolean {
  if (mtime === undefined) return true;
  const fraction = stats.mtimeNs - BigInt(mtime) * BILLION;
  return mtimeNs === undefined ? fraction >= 0 && fraction < BILLION : fraction === BigInt(mtimeNs);
}
