import { readStatus } from '../../reconciler/status.ts';
import { readSources } from '../../reconciler/watch/source-status.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { sourceLines, statusLines } from '../reconciling/status-text.ts';

export default defineCommand({
  summary: 'Show how each resource is, and why',
  usage: '[NAME…]',
  arity: [0, Infinity],
  description:
    'The states are ready, offline, waiting, stopped, suspended, orphaned and failed. With names, every warning is listed.',
  examples: ['alcove status', "alcove status road-trip 'dvd-*' tag:offsite"],
  options: JSON_OUTPUT,
  completes: 'resources',
  async run(selectors, { json }, { paths, terminal }) {
    const resources = await readStatus(paths, selectors, (problem) => terminal.error(problem));
    const sources = readSources(paths);
    if (json) return terminal.json({ resources, sources });
    const brief = selectors.length === 0;
    const lines = statusLines(resources, {
      brief,
      home: paths.home,
      paint: (style, text) => terminal.paint(style, text),
    });
    for (const line of [...lines, ...(brief ? sourceLines(sources) : [])]) terminal.line(line);
  },
});
