import { randomId } from '../../../base/digest.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { amendScan, type ReadingOf } from '../../../store/catalog/amend.ts';
import { rotIn } from '../../../store/catalog/carry-rot.ts';
import { ancestorsAfter, nextSerial, stepBack } from '../../../store/catalog/history.ts';
import type { Check } from '../../../store/catalog/records.ts';
import type { NewScan } from '../../../store/catalog/scan-meta.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan, isScanIntact, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { headToCommit, outsidePass } from './commit.ts';

/**
 * Makes the previous scan the current one, or with `redo` the one last undone. No scan is dropped.
 * The restored scan is stored again, as a descendant of the scan that it replaces. That way an export of the replaced
 * scan is not read back in, and other machines follow the undo.
 */
export async function undoScan(
  paths: Paths,
  index: StoredIndex,
  redo: boolean,
  signal?: AbortSignal,
): Promise<NewScan> {
  const back = stepBack(index.scans, redo, (scan) => isScanIntact(index.folder, scan));
  const [current] = index.scans;
  if (!back || !current) {
    const remedy = redo ? undefined : 'A catalog keeps as many earlier scans as its `keep` says.';
    throw new AlcoveError('not-found', `the catalog "${index.name}" has no ${redo ? 'undone' : 'earlier'} scan`, {
      remedy,
    });
  }
  return withDraft(index.folder, async (draft) => {
    const lineage = { id: randomId(), ancestors: ancestorsAfter(current), serial: nextSerial(index.scans) };
    // Rot is a fact about the disk, so going back to a scan from before it was found does not take it back.
    const readingOf = (await rotOfCurrent(index)) ?? (() => undefined);
    const { scan } = await amendScan(snapshotFile(index.folder, back.restored), draft, readingOf, lineage);
    await outsidePass(paths, undefined, signal).commit(() => {
      const head = headToCommit(paths, index, index);
      // The disk is marked as just checked. Otherwise the next pass could scan it, and cancel the undo.
      const { rulesHash, root, source }: Check = head.checked ?? current;
      commitScan({ ...head, scans: back.others, checked: { at: Date.now(), rulesHash, root, source } }, draft, scan);
    });
    return scan;
  });
}

/** Undefined if the scan has no rot or is damaged, which is one reason to undo it. */
export async function rotOfCurrent({ folder, scans: [current] }: StoredIndex): Promise<ReadingOf | undefined> {
  return current?.rotted && isScanIntact(folder, current) ? rotIn(snapshotFile(folder, current)) : undefined;
}
