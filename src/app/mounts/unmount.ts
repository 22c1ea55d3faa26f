import { resolvePath } from '../../base/paths.ts';
import { publishedReport, type Report } from '../../reconciler/report.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { unmountOnce } from './one-off.ts';

/** Takes away a mount that `mount` or `open` made. */
export const unmount = defineOperation({
  name: 'unmount',
  access: 'write',
  input: inputSchema([1, 1], {}),
  run({ args: [folder = ''] }, context): Promise<Report> {
    return unmountOnce(context, resolvePath(folder, context.cwd, context.paths.home));
  },
  publish: publishedReport,
});
