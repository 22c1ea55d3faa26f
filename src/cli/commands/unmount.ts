import { resolvePath } from '../../base/paths.ts';
import { unmountOnce } from '../../reconciler/one-off.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Take away a mount that `mount` or `open` made',
  usage: 'DIR',
  arity: [1, 1],
  options: JSON_OUTPUT,
  async run([folder], { json }, { paths, terminal }) {
    return printReport(terminal, await unmountOnce(paths, resolvePath(folder!, '.', paths.home)), json);
  },
});
