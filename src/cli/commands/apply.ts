import { apply } from '../../app/reconcile/apply.ts';
import { expectBriefRun } from '../../base/v8-tuning.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT, OVERRIDES } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Make this machine match the manifests',
  usage: '',
  arity: [0, 0],
  description:
    'Returns once the indexes are built and the mounts answer. Exits 1 if anything failed; invalid manifests change nothing.',
  examples: ['alcove apply', 'alcove apply -f ~/dotfiles/alcove'],
  options: { ...FILE, ...OVERRIDES, ...JSON_OUTPUT },
  async run(args, { json, ...options }, context) {
    expectBriefRun();
    const report = await apply.run({ ...options, args }, context);
    return printReport(context.terminal, report, json);
  },
});
