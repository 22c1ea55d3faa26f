import { openMemo } from '../../manifests/memo.ts';
import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { defineCommand } from '../command.ts';
import { expectBriefRun } from '../reconciling/brief-run.ts';
import { FILE, JSON_OUTPUT, OVERRIDES } from '../reconciling/manifest-option.ts';
import { printProblems, reconcileAloud } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Make this machine match the manifests',
  usage: '',
  arity: [0, 0],
  description:
    'Returns once the indexes are built and the mounts answer. Exits 1 if anything failed; invalid manifests change nothing.',
  examples: ['alcove apply', 'alcove apply -f ~/dotfiles/alcove'],
  options: { ...FILE, ...OVERRIDES, ...JSON_OUTPUT },
  run(_args, { file, json, force, adopt }, context) {
    expectBriefRun();
    const memo = openMemo(context.paths);
    const { declared, problems } = chosenManifests(context.paths, file, force, { memo });
    if (problems.length > 0) return printProblems(context.terminal, problems, json);
    // An apply that changes nothing writes nothing, not even the memo.
    return reconcileAloud(context, { goal: 'apply', declared, force, adopt }, json, { changed: () => memo.save() });
  },
});
