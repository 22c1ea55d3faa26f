import { AlcoveError, problemOf, sentenceOf } from '../../base/error.ts';
import type { Progress } from '../../base/progress.ts';
import { counted, formatTime } from '../../base/quantities.ts';
import { isOpenSelector, splitIndexPath } from '../../base/resource-ref.ts';
import { Verification } from '../../indexers/compare/verification.ts';
import { Bookmark, readBookmark, removeBookmark } from '../../indexers/compare/verify-bookmark.ts';
import { type FileCheck as Check, type FileState, SHIFTED, verifyTree } from '../../indexers/compare/verify.ts';
import { recordVerify } from '../../reconciler/parts/catalog/record-verify.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { openEach, type OpenTree } from '../../reports/browse/tree.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { unseenAround } from '../../store/catalog/marks.ts';
import { readIndex, type StoredIndex } from '../../store/indexes.ts';
import { FLAG, type Input, inputSchema, TEXT } from '../input.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';
import { afterScanChanged } from '../transfer/after-change.ts';
import { type FolderToCheck, folderToCheck } from './verify-folder.ts';

export interface FileCheck extends Check {
  /** The catalog, if the arguments can name several. */
  index?: string;
}

export interface VerifySummary extends Record<FileState, number> {
  /** How many files were checked in each way. */
  checked: Record<Basis, number>;
  /** The folders that the last scan could not see into. They may hold files that the catalog lacks. */
  unseen?: { index: string; path: string; cause: string }[];
  /** Of several catalogs, those that could not be checked. */
  skipped?: { index: string; cause: string }[];
}

export interface VerifyResult {
  /** The files that are not `ok`. */
  findings: Findings<'files', FileCheck, VerifySummary>;
  /** Set if the arguments name one catalog. Its findings then have no `index`. */
  catalog?: string;
}

const OPTIONS = { source: TEXT, resume: FLAG };

/** Reads disks back, lists the files that are not as their catalogs recorded them, and records rot. */
export const verify = defineOperation({
  name: 'verify',
  access: 'write',
  input: inputSchema([1, Infinity], OPTIONS),
  run(input, context): VerifyResult {
    const places = pickCatalogPaths(storedIndexes(context), input.args);
    const names = [...new Set(places.map(({ index }) => index.name))];
    if (input.source !== undefined && names.length > 1) {
      throw new AlcoveError('usage', '--source needs the name of one catalog');
    }
    const isOpen = input.args.some((text) => isOpenSelector(splitIndexPath(text).selector));
    const catalog = names.length === 1 && !isOpen ? names[0] : undefined;
    const run = new VerifyRun(places, input, context, catalog === undefined);
    return { findings: { key: 'files', batches: run.batches(), summary: run.summary }, catalog };
  },
  publish: ({ findings }) => findings,
});

class VerifyRun {
  readonly summary: VerifySummary = {
    ok: 0,
    rotted: 0,
    edited: 0,
    missing: 0,
    unreadable: 0,
    checked: { hash: 0, 'name and size': 0 },
  };
  readonly #places: IndexPath[];
  readonly #input: Input<typeof OPTIONS>;
  readonly #context: OperationContext;
  readonly #isSeveral: boolean;
  readonly #startedAt = Date.now();
  /** With `resume`, when the interrupted run began. */
  readonly #resumedFrom: number;

  constructor(places: IndexPath[], input: Input<typeof OPTIONS>, context: OperationContext, isSeveral: boolean) {
    this.#places = places;
    this.#input = input;
    this.#context = context;
    this.#isSeveral = isSeveral;
    const bookmarks = input.resume ? places.map(({ index }) => readBookmark(index.folder, '')) : [];
    this.#resumedFrom = Math.min(...bookmarks.map((bookmark) => bookmark?.startedAt ?? Infinity));
  }

  async *batches(): AsyncGenerator<FileCheck[]> {
    const { emit, signal } = this.#context;
    const byCatalog = new Map<string, IndexPath[]>();
    for (const place of this.#places)
      byCatalog.set(place.index.name, [...(byCatalog.get(place.index.name) ?? []), place]);

    for (const [name, places] of byCatalog) {
      try {
        yield* this.#checkCatalog(places);
      } catch (error) {
        signal.throwIfAborted();
        if (byCatalog.size === 1) throw error;
        // One disk that is away must not keep the others from being checked.
        const problem = problemOf(error);
        emit({ type: 'warning', text: `${name} was not checked: ${problem.message}` });
        (this.summary.skipped ??= []).push({ index: name, cause: problem.message });
      } finally {
        emit({ type: 'progress', label: name, progress: undefined });
      }
    }
  }

  async *#checkCatalog(picked: IndexPath[]): AsyncGenerator<FileCheck[]> {
    const { paths, emit, signal } = this.#context;
    const verification = new Verification();
    let disk: (FolderToCheck & { index: StoredIndex }) | undefined;
    const finished: string[] = [];
    try {
      for (const place of picked) {
        // Hours may have passed since the head was read, and its scan may have been replaced.
        const index = disk || this.#isSeveral ? (readIndex(paths, place.index) ?? place.index) : place.index;
        for await (const tree of openEach([{ ...place, index }], signal)) {
          if (tree.top.member) {
            throw new AlcoveError('usage', `${titleOf(tree)} lies in an archive, which is checked as a whole`);
          }
          if (!disk) {
            disk = { ...folderToCheck(index, this.#input.source, this.#context), index };
            const text = `${index.name} has no hashes, so rot can't be seen: give it \`hash: sha256\``;
            if (!tree.scan?.hash) emit({ type: 'warning', text });
          }
          yield* this.#checkTree(tree, disk, verification);
          finished.push(tree.path);
        }
      }
    } finally {
      // What was found before a failure is true all the same. After an abort, the bookmark has it.
      if (disk?.isOwn && !signal.aborted && (await this.#record(disk.index, verification, true))) {
        for (const path of finished) removeBookmark(disk.index.folder, path);
      }
    }
  }

  async *#checkTree(tree: OpenTree, disk: FolderToCheck, verification: Verification): AsyncGenerator<FileCheck[]> {
    const { emit, signal } = this.#context;
    const { index, path } = tree;
    const { name } = index;
    const onProgress = (progress: Progress): void => {
      signal.throwIfAborted();
      emit({ type: 'progress', label: name, progress });
    };
    for (const place of await unseenAround(tree.snapshot, path)) {
      const title = titleOf({ index, path: place.path });
      emit({ type: 'warning', text: `the last scan could not see into ${title}: ${place.cause}` });
      (this.summary.unseen ??= []).push({ index: name, ...place });
    }

    const earlier = this.#input.resume && disk.isOwn ? readBookmark(index.folder, path) : undefined;
    if (earlier)
      emit({ type: 'note', text: `Going on with ${titleOf(tree)}, begun ${formatTime(earlier.startedAt)}.` });
    if (!earlier && this.#wasFinishedBefore(index)) {
      emit({ type: 'note', text: `${name} was finished before the interruption.` });
      return;
    }
    const start = earlier ?? { startedAt: this.#startedAt, again: new Set<string>() };
    const bookmark = disk.isOwn && tree.top.type === 'dir' ? new Bookmark(index.folder, path, start) : undefined;
    let shifted = 0;
    for await (const { file, check, rottedHash } of verifyTree(tree, disk.root, onProgress, bookmark)) {
      this.summary[check.state]++;
      this.summary.checked[check.by]++;
      if (check.cause === SHIFTED) shifted++;
      if (disk.isOwn) verification.add(file, check.state, rottedHash);
      if (verification.isWorthStoring) await this.#record(index, verification, false);
      if (check.state !== 'ok') yield [this.#isSeveral ? { ...check, index: name } : check];
    }
    if (path === '') verification.outcome.whole = { startedAt: start.startedAt };
    if (shifted > 0) {
      const text = `The time of ${counted(shifted, 'file')} has shifted as by a time zone or daylight saving, which is no edit.`;
      emit({ type: 'note', text });
    }
  }

  /** Whether the interrupted run went through all of this catalog, and found nothing that is still to be reported. */
  #wasFinishedBefore({ scans: [current], found }: StoredIndex): boolean {
    const wasClean = found !== undefined && found.edited + found.missing + found.unreadable === 0 && !current?.rotted;
    return wasClean && (current?.verified ?? -Infinity) >= this.#resumedFrom;
  }

  /** Returns whether it could. The findings are worth having even if the store is full or read-only. */
  async #record(index: StoredIndex, verification: Verification, wait: boolean): Promise<boolean> {
    const { paths, emit, signal } = this.#context;
    verification.noteAttemptToStore();
    try {
      const isAmended = await recordVerify(paths, index, verification, { wait, signal });
      if (isAmended) await afterScanChanged(readIndex(paths, index) ?? index, this.#context);
      return true;
    } catch (error) {
      signal.throwIfAborted();
      emit({
        type: 'warning',
        text: `what was found in ${index.name} is not recorded: ${sentenceOf(problemOf(error))}`,
      });
      return false;
    }
  }
}
