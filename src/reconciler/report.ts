import type { Position, Problem } from '../base/error.ts';
import type { Progress } from '../base/progress.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import type { Step } from './part.ts';

export interface Change extends ResourceRef {
  sign: Step['sign'];
  action: string;
  reason: string;
}

export interface Wait extends ResourceRef {
  reason: string;
}

/** A failure of one resource, or with no kind and name, of the manifests. */
export type Failure = Problem & Partial<ResourceRef>;

/** What was done, or for a plan what would be. */
export interface Report {
  changes: Change[];
  waiting: Wait[];
  errors: Failure[];
  /** Resources that work, but not wholly: "212 of 230 found", and which not. */
  warnings: (ResourceRef & { detail: string; lines: string[] })[];
  /** Set if the manifests are invalid. `errors` says why, and nothing was tried. */
  rejected?: true;
}

/** Hears of things as they happen. */
export interface Listener {
  /** Stops the work at its next safe point. */
  signal?: AbortSignal;
  changed?(change: Change): void;
  failed?(failure: Failure): void;
  /** Undefined when the work has ended. */
  progress?(owner: ResourceRef, progress: Progress | undefined): void;
}

export function emptyReport(): Report {
  return { changes: [], waiting: [], errors: [], warnings: [] };
}

export function changeOf({ kind, name }: ResourceRef, { sign, action, reason }: Step): Change {
  return { kind, name, sign, action, reason };
}

export function failureOf({ kind, name }: ResourceRef, problem: Problem): Failure {
  return { kind, name, ...problem };
}

type Line = Omit<Change, 'sign'>;

export interface PublishedReport {
  changes: Line[];
  waiting: Line[];
  errors: (Omit<Failure, 'position'> & Partial<Pick<Position, 'file' | 'line' | 'column'>>)[];
}

/** A report as `--json` and the library give it. This shape is promised to stay. */
export function publishedReport({ changes, waiting, errors }: Report): PublishedReport {
  return {
    changes: changes.map(({ kind, name, action, reason }) => ({ kind, name, action, reason })),
    waiting: waiting.map(({ kind, name, reason }) => ({ kind, name, action: 'wait', reason })),
    errors: errors.map(({ position, ...error }) => ({
      ...error,
      file: position?.file,
      line: position?.line,
      column: position?.column,
    })),
  };
}
