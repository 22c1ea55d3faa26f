import { openMemo } from '../../manifests/memo.ts';
import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { announceWarnings } from '../editing/manifest-warnings.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, rejectedReport, type Report } from './report.ts';
import { runRequest } from './run-request.ts';

/** Makes this machine match the manifests. Invalid manifests change nothing. */
export const apply = defineOperation({
  name: 'apply',
  access: 'write',
  input: inputSchema([0, 0], { file: TEXT, force: FLAG, adopt: FLAG }),
  async run({ file, force, adopt }, context): Promise<Report> {
    const { paths, cwd } = context;
    const memo = openMemo(paths);
    const { declared, problems } = chosenManifests(paths, file, force, { memo, cwd });
    announceWarnings(context, declared.warnings);
    if (problems.length > 0) return rejectedReport(problems);
    // An apply that changes nothing writes nothing, not even the memo.
    return runRequest(context, { goal: 'apply', declared, force, adopt }, { changed: () => memo.save() });
  },
  publish: publishedReport,
});
