// What every operation that edits manifests does: choose the folder, make the edit, validate it, save it and apply it.
import { AlcoveError, type Problem } from '../../base/error.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { shortenPath } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import type { Edits } from '../../manifests/edit.ts';
import { openMemo } from '../../manifests/memo.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { type CheckedManifests, readDeclared } from '../../reconciler/desired/declare.ts';
import { PASS_LOCK } from '../../reconciler/pass/long-steps.ts';
import { readSources } from '../../reconciler/watch/source-status.ts';
import { withLock } from '../../store/lock.ts';
import type { OperationContext } from '../operation.ts';
import { rejectedReport, type Report } from '../reconcile/report.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { announceWarnings } from './manifest-warnings.ts';

const MAX_ATTEMPTS = 5;

export interface SavedChange {
  /** The files that were written or removed, or undefined if the edit was not valid and nothing was saved. */
  edits: Edits | undefined;
  /** The manifests with the edit. They may be applied only if they have no `problems`. */
  manifests: CheckedManifests;
}

/** The result of an operation that edits manifests. */
export interface EditingResult {
  /** Everything that was done and seen, as `--json` gives it. */
  report: Report;
  /** The same without the waits and warnings of resources that the edit did not touch. */
  ownReport: Report;
}

/**
 * Reads the manifests at `path`, asks `makeEdits` what to change in them, and saves that if the result is valid.
 *
 * It takes the pass lock, so no other command edits or applies the manifests meanwhile. A person's editor takes no lock.
 * If it changes one of the files, nothing is saved, and `makeEdits` is called again with the new manifests.
 */
export async function saveChange(
  { paths, signal }: OperationContext,
  path: string,
  makeEdits: (manifests: CheckedManifests) => Edits,
  isAcceptable = (problems: Problem[]): boolean => problems.length === 0,
): Promise<SavedChange> {
  // The pass would refuse too, but only after the edit had been saved.
  refuseToLockOut(paths.data);
  return withLock(paths, PASS_LOCK, () => {
    // With the memo, only the edited files are parsed more than once.
    const memo = openMemo(paths);
    for (let attempt = 1; ; attempt++) {
      signal.throwIfAborted();
      const before = readDeclared(paths, path, { memo });
      const edits = makeEdits(before);
      const edited = readDeclared(paths, before.path, { memo, edited: edits });
      if (!isAcceptable(edited.problems)) return { edits: undefined, manifests: edited };
      const changedFile = saveEdits(edits, before.texts);
      if (changedFile === undefined) return { edits, manifests: readDeclared(paths, before.path, { memo }) };
      if (attempt === MAX_ATTEMPTS) {
        throw new AlcoveError('refused', `${changedFile} was not changed: another program keeps writing to it`);
      }
    }
  });
}

export function announceEdits({ paths, emit }: OperationContext, edits: Edits | undefined): void {
  for (const [file, text] of edits ?? []) {
    emit({ type: 'note', text: `${text === '' ? 'Removed' : 'Wrote'} ${shortenPath(file, paths.home)}` });
  }
}

/** Says which files were saved, and applies the manifests if they are valid. */
export async function applyChange(context: OperationContext, { edits, manifests }: SavedChange): Promise<Report> {
  announceEdits(context, edits);
  // Like the waits, the warnings are those of what was edited.
  announceWarnings(
    context,
    manifests.warnings.filter(({ position }) => position && edits?.has(position.file)),
  );
  if (manifests.problems.length > 0) return rejectedReport(manifests.problems);
  const { declared } = manifests;
  if (readSources(context.paths).some(({ source, watcher }) => watcher && source === declared.source)) {
    const text = '`watch` is running, and what it does first is in its log only; `alcove status` shows the outcome.';
    context.emit({ type: 'note', text });
  }
  return runRequest(context, { goal: 'apply', declared });
}

/** `edited` are the resources that the edit is about. Those that it caused to change count too. */
export function editingResult(report: Report, edited: ResourceRef[]): EditingResult {
  const touched = new Set([...edited, ...report.changes].map(labelOf));
  const isTouched = (ref: ResourceRef): boolean => touched.has(labelOf(ref));
  const ownReport = {
    ...report,
    waiting: report.waiting.filter(isTouched),
    warnings: report.warnings.filter(isTouched),
  };
  return { report, ownReport };
}
