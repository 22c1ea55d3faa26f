import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import type { Progress } from '../../base/progress.ts';
import { type FileCheck, type FileState, verifyTree } from '../../indexers/compare/verify.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { pickIndexPath } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import type { Basis } from '../../reports/compare/match.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { inputSchema, TEXT } from '../input.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';

export type { FileCheck };

export interface VerifySummary extends Record<FileState, number> {
  /** How many files were checked in each way. */
  checked: Record<Basis, number>;
}

export interface VerifyResult {
  /** The files that are not `ok`. */
  findings: Findings<'files', FileCheck, VerifySummary>;
  catalog: string;
}

/** Reads a disk's files, and lists those that are not as its catalog recorded them. */
export const verify = defineOperation({
  name: 'verify',
  access: 'read',
  input: inputSchema([1, 1], { source: TEXT }),
  run(input, context): VerifyResult {
    const { emit, signal } = context;
    const [text] = input.args as [string];
    const catalogs = pickCatalogPaths(storedIndexes(context), [text]).map(({ index }) => index);
    const indexPath = pickIndexPath(catalogs, text);
    const { name } = indexPath.index;
    const summary = {
      ok: 0,
      rotted: 0,
      edited: 0,
      missing: 0,
      unreadable: 0,
      checked: { hash: 0, 'name and size': 0 },
    };

    function onProgress(progress: Progress | undefined): void {
      signal.throwIfAborted();
      emit({ type: 'progress', label: name, progress });
    }

    async function* batches(): AsyncGenerator<FileCheck[]> {
      const tree = await openTree(indexPath, signal);
      try {
        if (tree.top.member) throw new AlcoveError('usage', `${text} lies in an archive, which is checked as a whole`);
        const root = folderToCheck(tree.index, input.source, context);
        if (!tree.scan?.hash) {
          emit({ type: 'warning', text: `${name} has no hashes, so rot can't be seen: give it \`hash: sha256\`` });
        }
        for await (const check of verifyTree(tree, root, onProgress)) {
          summary[check.state]++;
          summary.checked[check.by]++;
          if (check.state !== 'ok') yield [check];
        }
      } finally {
        await tree.snapshot.close();
        emit({ type: 'progress', label: name, progress: undefined });
      }
    }
    return { findings: { key: 'files', batches: batches(), summary }, catalog: name };
  },
  publish: ({ findings }) => findings,
});

/** `source` if it is given, else wherever the catalog's disk is mounted now. */
function folderToCheck(index: StoredIndex, source: string | undefined, { paths, cwd }: OperationContext): string {
  const root = source === undefined ? locateCatalog(index) : resolvePath(source, cwd, paths.home);
  if (root === undefined) {
    const cause = index.scans[0]?.binding ? 'is not connected' : 'is not known, since the catalog was imported';
    throw new AlcoveError('not-found', `the disk of ${index.name} ${cause}`, {
      remedy: 'Mount it, or name its folder with --source PATH.',
    });
  }
  if (!fs.statSync(fsPath(root)).isDirectory()) throw new AlcoveError('usage', `${root} is not a folder`);
  return root;
}
