import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { isOpenSelector } from '../../base/resource-ref.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, type Report } from './report.ts';
import { runRequest } from './run-request.ts';

/** Rescans the named databases, catalogs and facet imports now. With no names, every database and connected catalog. */
export const update = defineOperation({
  name: 'update',
  access: 'write',
  input: inputSchema([0, Infinity], { force: FLAG, source: TEXT }),
  async run({ args: selectors, force, source }, context): Promise<Report> {
    if (source === undefined) return runRequest(context, { goal: 'update', selectors, force });
    if (selectors.length !== 1 || selectors.some(isOpenSelector)) {
      throw new AlcoveError('usage', '--source needs the name of one catalog');
    }
    const folder = resolvePath(source, context.cwd, context.paths.home);
    return runRequest(context, { goal: 'update', selectors, force, source: folder });
  },
  publish: publishedReport,
});
