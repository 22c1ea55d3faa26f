import { type Diagnosis, doctor } from '../../app/machine/doctor.ts';
import { columns } from '../columns.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import type { Terminal } from '../terminal.ts';

const COLOURS = { ok: 'green', missing: 'red', optional: 'yellow' } as const;

export default defineCommand({
  summary: "Show where Alcove's files are, and what this machine lacks",
  usage: '',
  arity: [0, 0],
  description: 'Exits 1 if something that Alcove needs is missing. Without FUSE, indexes and `find` still work.',
  options: JSON_OUTPUT,
  async run(args, { json }, context) {
    const diagnosis = await doctor.run({ args }, context);
    if (json) context.terminal.json(diagnosis);
    else printDiagnosis(context.terminal, diagnosis);
    return diagnosis.checks.some(({ state }) => state === 'missing') ? 1 : 0;
  },
});

function printDiagnosis(terminal: Terminal, { checks, ...facts }: Diagnosis): void {
  const factRows = Object.entries(facts).map(([key, value]) => [key, terminal.show(value)]);
  const checkRows = checks.map(({ name, state, detail, remedy }) => [
    name,
    terminal.paint(COLOURS[state], state),
    terminal.show(remedy ? `${detail}. ${remedy}` : detail),
  ]);
  for (const line of [...columns(factRows), '', ...columns(checkRows)]) terminal.line(line);
}
