import { randomId } from '../../../base/digest.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { ancestorsAfter, nextSerial, stepBack } from '../../../store/catalog/history.ts';
import { copyScan, type NewScan } from '../../../store/catalog/scan-meta.ts';
import { commitScan, isScanIntact, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { headAfter, withDraft } from './draft.ts';
import { outsidePass } from './outside-pass.ts';

/**
 * Makes the previous scan the current one, or with `redo` the one last undone. It is stored anew, as a descendant of the
 * scan that it replaces: so an export of that one is not read in again, and other machines follow. No scan is dropped.
 */
export async function undoScan(paths: Paths, index: StoredIndex, redo: boolean): Promise<NewScan> {
  const back = stepBack(index.scans, redo, (scan) => isScanIntact(index.folder, scan));
  if (!back) {
    const remedy = redo ? undefined : 'A catalog keeps as many earlier scans as its `keep` says.';
    throw new AlcoveError('not-found', `the catalog "${index.name}" has no ${redo ? 'undone' : 'earlier'} scan`, {
      remedy,
    });
  }
  const current = index.scans[0]!;
  return withDraft(paths, index.name, async (draft) => {
    const lineage = { id: randomId(), ancestors: ancestorsAfter(current), serial: nextSerial(index.scans) };
    const scan = await copyScan(snapshotFile(index.folder, back.restored), draft, lineage);
    await outsidePass(paths).commit(() => {
      const head = headAfter(paths, index, index);
      // The disk counts as just looked at, or the next pass would scan it and undo the undoing.
      const { rulesHash, root } = head.checked ?? current;
      commitScan({ ...head, scans: back.others, checked: { at: Date.now(), rulesHash, root } }, draft, scan);
    });
    return scan;
  });
}
