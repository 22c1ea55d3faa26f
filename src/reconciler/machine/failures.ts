// The last failure of each part is kept, so that `status` can say why its step has not been taken.
// Whoever changes the list must hold the pass lock.
import { digest } from '../../base/digest.ts';
import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import type { Part } from '../part.ts';

/** By part id. */
export type Failures = Record<string, { specHash: string; problem: Problem }>;

export function readFailures(paths: Paths): Failures {
  return readNote<Failures>(paths, 'failures') ?? {};
}

/** A failure is forgotten when the part's spec changes. */
export function lastFailure(failures: Failures, { id, spec }: Part): Problem | undefined {
  const failure = failures[id];
  return failure && failure.specHash === digest(spec) ? failure.problem : undefined;
}

/** Records that a part's step has failed, or without a problem, that it no longer fails. */
export function noteOutcome(paths: Paths, { id, spec }: Part, problem: Problem | undefined): void {
  const failures = readFailures(paths);
  if (problem) failures[id] = { specHash: digest(spec), problem };
  else delete failures[id];
  writeNote(paths, 'failures', Object.keys(failures).length > 0 ? failures : undefined);
}
