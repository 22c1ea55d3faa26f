// The last failure of each part's step, so that `status` can say why the step is still to be taken. Changes need the pass lock.
import { digest } from '../../base/digest.ts';
import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import type { Part } from '../part.ts';

export type Failures = Record<string, { specHash: string; problem: Problem }>;

export function readFailures(paths: Paths): Failures {
  return readNote<Failures>(paths, 'failures') ?? {};
}

/** A failure is forgotten when the part's spec changes. */
export function lastFailure(failures: Failures, { id, spec }: Part): Problem | undefined {
  return failures[id] && failures[id].specHash === digest(spec) ? failures[id].problem : undefined;
}

export function noteOutcome(paths: Paths, { id, spec }: Part, problem: Problem | undefined): void {
  const failures = readFailures(paths);
  if (problem) failures[id] = { specHash: digest(spec), problem };
  else delete failures[id];
  writeNote(paths, 'failures', Object.keys(failures).length > 0 ? failures : undefined);
}
