import { EXPORT_FORMATS, exportOperation, SETTLE_SIDES } from '../../app/transfer/export.ts';
import type { Settlement } from '../../app/transfer/export/settle.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { type Context, defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Write a catalog for other tools, or a playlist as a list or as copies',
  usage: 'NAME',
  arity: [1, 1],
  description:
    'A catalog goes out as jsonl, csv, catcli or catalogfs; csv and catcli take several (dvd-*, tag:offsite). A playlist goes out as m3u, or as files: real copies, written in order.',
  examples: [
    'alcove export backup --format csv -o backup.csv',
    "alcove export 'dvd-*' --format catcli -o dvds.catalog",
    'alcove export road-trip --format files -o /media/stick',
    'alcove export road-trip --relative -o ~/Music/road-trip.m3u8',
    'alcove export backup --settle file',
  ],
  options: {
    format: {
      value: 'FORMAT',
      choices: EXPORT_FORMATS,
      help: "default: by the output's ending, else jsonl for a catalog and m3u for a playlist",
    },
    output: { short: 'o', value: 'PATH', help: 'write here, and not to standard output' },
    force: {
      help: 'let jsonl replace a file that is not an earlier export of this catalog, or another format replace an export; let files remove copies whose originals are gone',
    },
    relative: { help: "for m3u: write paths that count from the list's folder, for a phone or a stick" },
    settle: {
      value: 'SIDE',
      choices: SETTLE_SIDES,
      help: "when a catalog and its `export:` file disagree, make this machine's scan or the file's the current one",
    },
  },
  completes: 'resources',
  async run(args, options, context) {
    const { terminal } = context;
    const { settled } = await exportOperation.run({ ...options, args }, escapingOutput(context));
    if (settled) terminal.line(terminal.show(settlementText(settled)));
  },
});

/** On a terminal, the control characters in a document's names are escaped. Its line ends stay. */
function escapingOutput(context: Context): Context {
  const { terminal } = context;
  if (!terminal.interactive) return context;
  return {
    ...context,
    emit(event) {
      if (event.type !== 'output' || typeof event.data !== 'string') return context.emit(event);
      terminal.write(event.data.replace(/[^\n]+/g, (line) => terminal.show(line)));
    },
  };
}

function settlementText({ catalog, path, side, canUndo }: Settlement): string {
  const label = labelOf({ kind: 'Catalog', name: catalog });
  if (side === 'local') return `${path} now holds the scan of ${label}`;
  const hint = canUndo ? '; `alcove undo` goes back to the one that it had' : '';
  return `${label} now has the scan in ${path}${hint}`;
}
