import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { lastFailure, readFailures } from '../machine/failures.ts';
import type { Planned } from '../pass/pass.ts';
import { summarise } from '../pass/summarise.ts';
import { type Failure, failureOf, type Report } from '../report.ts';
import type { FeedState } from './feed.ts';

/** What is wrong or waiting after a pass. */
export interface Health extends Pick<Report, 'errors' | 'waiting' | 'warnings'> {
  /** Set while newer manifests are refused. */
  refusal?: string;
  /** Settings in force that can't work as they were meant. */
  manifestWarnings?: Problem[];
}

export function healthOf(
  paths: Paths,
  { admission, plans }: Planned,
  { declared, refused, trouble }: FeedState,
): Health {
  const { errors, waiting, warnings } = summarise(plans);
  const failures = readFailures(paths);
  // A part that is backing off is not tried in this pass, but its last failure still counts.
  const failed = plans
    .flatMap(({ parts }) => parts)
    .flatMap(({ part }): Failure[] => {
      const problem = lastFailure(failures, part);
      return problem ? [failureOf(part.owner, problem)] : [];
    });
  const what = refused?.commit ? `commit ${refused.commit.slice(0, 12)} is refused` : 'the manifests have errors';
  return {
    errors: [
      ...(trouble ? [trouble] : []),
      ...(refused?.errors ?? []),
      ...(admission?.errors ?? []),
      ...errors,
      ...failed,
    ],
    waiting: [...waiting, ...(admission?.waiting ?? [])],
    warnings,
    manifestWarnings: declared?.warnings,
    refusal: refused && `${what}; the last good ones stay in force`,
  };
}
