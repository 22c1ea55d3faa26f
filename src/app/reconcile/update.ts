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
  input: inputSchema([0, Infinity], { force: FLAG, source: TEXT, rehash: FLAG }),
  async run({ args, force, source, rehash }, context): Promise<Report> {
    const place = args.find((text) => text.replace(/^tag:/, '').includes(':'));
    if (place !== undefined && !rehash) {
      throw new AlcoveError('usage', `a rescan covers a whole catalog, and "${place}" is a place in one`, {
        remedy: 'Name the catalog alone, or add --rehash to read those files again.',
      });
    }
    const scope = rehash ? await (await import('./rehash.ts')).rehashScope(args, context) : { selectors: args };
    const { selectors } = scope;
    if (source === undefined) return runRequest(context, { goal: 'update', ...scope, force });
    if (selectors.length !== 1 || selectors.some(isOpenSelector)) {
      throw new AlcoveError('usage', '--source needs the name of one catalog');
    }
    const folder = resolvePath(source, context.cwd, context.paths.home);
    return runRequest(context, { goal: 'update', ...scope, force, source: folder });
  },
  publish: publishedReport,
});
