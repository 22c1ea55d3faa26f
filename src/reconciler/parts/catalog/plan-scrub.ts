// Decides whether a catalog's files should be read back now, to find rot. It is pure.
import { formatDuration, parseDuration } from '../../../base/quantities.ts';
import { CLOCK_SLACK_MS } from '../../machine/probe.ts';
import type { Cause, Intent } from '../../part.ts';
import { ASKING_LASTS_MS } from '../../pass/long-steps.ts';
import type { CatalogObservation } from './observe.ts';
import type { CatalogPart } from './spec.ts';

export interface ScrubPlan {
  /** Set if a scrub should start. */
  cause?: Cause;
  warning?: string;
  /** In how many milliseconds to look again. */
  dueIn?: number;
}

/** The caller has made sure that the disk is the right one. */
export function planScrub({ spec }: CatalogPart, { index, now, inUse }: CatalogObservation, intent: Intent): ScrubPlan {
  const current = index?.scans[0];
  const period = spec.verify === undefined ? undefined : parseDuration(spec.verify);
  if (!current?.binding || period === undefined) return {};
  if (spec.hash === 'none' && !current.hash) return { warning: '`verify` finds no rot without `hash: sha256`' };

  const age = current.verified === undefined ? undefined : now - current.verified;
  const isFresh = age !== undefined && age > -CLOCK_SLACK_MS && age < period;
  if (isFresh) return { dueIn: period - age };
  // A scrub takes hours, for which `apply` must not wait.
  if (intent.goal !== 'keep' || !intent.background) {
    const isOverdue = age !== undefined && age >= period && !inUse;
    return {
      warning: isOverdue ? `last verified ${formatDuration(age)} ago; \`alcove watch\` would read it now` : undefined,
    };
  }
  if (inUse) return { dueIn: ASKING_LASTS_MS };
  if (age === undefined) return { cause: { reason: 'never verified' } };
  return { cause: { reason: age < 0 ? 'the clock was set back' : `last verified ${formatDuration(age)} ago` } };
}
