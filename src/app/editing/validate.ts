import type { Problem } from '../../base/error.ts';
import { publishedWarnings } from '../../reconciler/report.ts';
import { inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { type PublishedReport, publishedReport, rejectedReport } from '../reconcile/report.ts';
import { manifestsToInspect } from './manifests-to-inspect.ts';

export interface DeclaredResource {
  kind: string;
  name: string;
  file: string;
}

export interface Validation {
  /** The manifest folder or file that was read. */
  path: string;
  /** The resources for this host. */
  resources: DeclaredResource[];
  /** How many more are for other hosts only. */
  forOtherHosts: number;
  problems: Problem[];
  /** Settings that can't work as they were meant. They leave the manifests valid. */
  warnings: Problem[];
}

/** Valid manifests give their resources, and invalid ones a report that has only errors. */
export type PublishedValidation =
  { resources: DeclaredResource[]; errors: []; warnings?: PublishedReport['warnings'] } | PublishedReport;

/** Checks the manifests, and finds every mistake. */
export const validate = defineOperation({
  name: 'validate',
  access: 'read',
  input: inputSchema([0, 0], { file: TEXT }),
  run({ file }, context): Validation {
    const { path, declarations, elsewhere, problems, warnings } = manifestsToInspect(context, file);
    const resources = declarations.map(({ resource, file }) => ({ kind: resource.kind, name: resource.name, file }));
    return { path, resources, forOtherHosts: elsewhere.length, problems, warnings };
  },
  publish({ resources, problems, warnings }): PublishedValidation {
    return problems.length > 0
      ? publishedReport(rejectedReport(problems))
      : { resources, errors: [], ...publishedWarnings(warnings) };
  },
});
