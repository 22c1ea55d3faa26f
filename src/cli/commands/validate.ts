import { counted } from '../../base/quantities.ts';
import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printProblems } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Check the manifests, and point at every mistake',
  usage: '',
  arity: [0, 0],
  options: { ...FILE, ...JSON_OUTPUT },
  run(_args, { file, json }, { paths, terminal }) {
    const { path, declarations, elsewhere, problems } = chosenManifests(paths, file);
    if (problems.length > 0) return printProblems(terminal, problems, json);
    if (json)
      return terminal.json({
        resources: declarations.map(({ resource: { kind, name }, file }) => ({ kind, name, file })),
        errors: [],
      });
    const others = elsewhere.length > 0 ? `, and ${elsewhere.length} for other hosts` : '';
    terminal.line(`${terminal.show(path)} is valid: ${counted(declarations.length, 'resource')}${others}`);
  },
});
