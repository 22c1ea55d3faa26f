import { needsAttention, status } from '../../app/reconcile/status.ts';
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
  options: {
    'exit-code': {
      help: 'exit 1 if anything has failed, has rotted or falls short of a policy, or a catalog has files that could not be read',
    },
    ...JSON_OUTPUT,
  },
  completes: 'resources',
  async run(args, { json, 'exit-code': exitCode }, context) {
    const { paths, terminal } = context;
    const result = await status.run({ args }, context);
    const isTroubled = result.resources.some(needsAttention) || result.sources.some(({ refused }) => refused);
    const code = exitCode && isTroubled ? 1 : 0;
    if (json) {
      terminal.json(result);
      return code;
    }
    const brief = args.length === 0;
    const lines = statusLines(result.resources, {
      brief,
      home: paths.home,
      paint: (style, text) => terminal.paint(style, text),
    });
    if (brief) lines.push(...sourceLines(result.sources));
    for (const line of lines) terminal.line(line);
    return code;
  },
});
