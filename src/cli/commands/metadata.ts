import { type FetchedFile, metadata, type MetadataFetch } from '../../app/facets/metadata.ts';
import { groupBy } from '../../base/group-by.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import type { Terminal } from '../terminal.ts';

const STATES = { fetched: 'fetched', unchanged: 'unchanged', failed: 'failed', wanted: 'to fetch' } as const;

export default defineCommand({
  summary: "Fetch libretro's genres, years and makers of games",
  usage: '[SYSTEM...]',
  arity: [0, Infinity],
  description:
    "On a MiSTer, fetches the files for each system that has games, into `alcove/metadata`, where every core's view finds them. " +
    'A SYSTEM is named as its games folder is. A file that fails keeps its earlier copy, and the exit code is then 1.',
  examples: ['alcove metadata', 'alcove metadata NES SNES --to ~/roms/metadata'],
  options: {
    to: { value: 'DIR', help: "the folder to keep them in, for a view's `metadata`" },
    from: {
      value: 'URL',
      help: "a mirror of libretro-database's `metadat` folder. Default: ALCOVE_METADATA_URL, else GitHub",
    },
    'dry-run': { help: 'say what would be fetched' },
    ...JSON_OUTPUT,
  },
  async run(args, { json, to, from, 'dry-run': dryRun }, context) {
    const result = await metadata.run({ args, to, from, dryRun }, context);
    if (json) context.terminal.json(result);
    else printFetch(context.terminal, result);
    return result.files.some(({ state }) => state === 'failed') ? 1 : 0;
  },
});

function printFetch(terminal: Terminal, { folder, files, credit }: MetadataFetch): void {
  if (files.length === 0) return terminal.line('No games were found of a system that libretro describes.');
  for (const [system, own] of groupBy(files, (file) => file.system)) {
    terminal.line(`${system}: ${tallyOf(own)}`);
    for (const { path, reason } of own) if (reason) terminal.line(terminal.show(`  ${path}: ${reason}`));
  }
  const hasFailed = files.some(({ state }) => state === 'failed');
  if (hasFailed) terminal.line('Where a file failed, the one from before is kept.');
  for (const line of ['', `Folder: ${terminal.show(folder)}`, ...credit.split('\n')]) terminal.line(line);
}

function tallyOf(files: FetchedFile[]): string {
  const counts = Object.entries(STATES).flatMap(([state, words]) => {
    const count = files.filter((file) => file.state === state).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  return counts.join(', ') || 'libretro has no files';
}
