import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { isOpenSelector, selectMany, selectOne, selects } from '../../base/resource-ref.ts';
import { recordsOf } from '../../reconciler/desired/records.ts';
import { readInventory } from '../../store/inventory.ts';
import { defineCommand } from '../command.ts';
import { storedIndexes } from '../../app/operands.ts';

const BY_ENDING = { '.csv': 'csv', '.catalog': 'catcli', '.m3u': 'm3u', '.m3u8': 'm3u' } as const;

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
    'alcove export backup --settle file',
  ],
  options: {
    format: {
      value: 'FORMAT',
      choices: ['jsonl', 'csv', 'catcli', 'catalogfs', 'm3u', 'files'],
      help: "default: by the output's ending, else jsonl for a catalog and m3u for a playlist",
    },
    output: { short: 'o', value: 'PATH', help: 'write here, and not to standard output' },
    force: {
      help: 'let jsonl replace a file that is not an earlier export of this catalog, or another format replace an export',
    },
    settle: {
      value: 'SIDE',
      choices: ['local', 'file'],
      help: "when a catalog and its `export:` file disagree, make this machine's scan or the file's the current one",
    },
  },
  completes: 'resources',
  async run([name = ''], options, context) {
    const { paths, terminal } = context;
    const output = options.output === '-' ? undefined : options.output;
    const format = options.format ?? Object.entries(BY_ENDING).find(([ending]) => output?.endsWith(ending))?.[1];
    const playlists = recordsOf(readInventory(paths)).filter((record) => record.kind === 'Playlist');
    const catalogs = storedIndexes(context).filter(({ kind }) => kind === 'Catalog');
    const isPlaylist = !format && !options.settle && playlists.some((playlist) => selects(name, playlist));
    if (format === 'm3u' || format === 'files' || isPlaylist) {
      if (isPlaylist) selectOne([...catalogs, ...playlists], name);
      const { exportPlaylist } = await import('../export/playlist.ts');
      const as = format === 'files' ? format : 'm3u';
      return exportPlaylist(selectOne(playlists, name, 'playlist'), { format: as, output }, context);
    }
    if (options.settle) {
      if (format || output) throw new AlcoveError('usage', '--settle takes neither --format nor --output');
      const { settle } = await import('../export/settle.ts');
      return settle(selectOne(catalogs, name, 'catalog'), options.settle, context);
    }
    const picked = isOpenSelector(name)
      ? selectMany(catalogs, [name], 'catalog')
      : [selectOne(catalogs, name, 'catalog')];
    const { exportCatalogs } = await import('../export/catalog.ts');
    const path = output === undefined ? undefined : resolvePath(output, '.', paths.home);
    return exportCatalogs(picked, { format: format ?? 'jsonl', path, force: options.force }, context);
  },
});
