import type { Problem } from '../base/error.ts';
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
}

/** Hears of things as they happen. */
export interface Listener {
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
