import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { isOpenSelector, selectMany, selectOne, selects } from '../../base/resource-ref.ts';
import { recordsOf } from '../../reconciler/desired/records.ts';
import { readInventory } from '../../store/inventory.ts';
import { FLAG, inputSchema, oneOf, TEXT } from '../input.ts';
import { storedIndexes } from '../operands.ts';
import { defineOperation } from '../operation.ts';
import type { Settlement } from './export/settle.ts';

export const EXPORT_FORMATS = ['jsonl', 'csv', 'catcli', 'catalogfs', 'm3u', 'files'] as const;
export const SETTLE_SIDES = ['local', 'file'] as const;

type ExportFormat = (typeof EXPORT_FORMATS)[number];

const FORMAT_BY_ENDING = { '.csv': 'csv', '.catalog': 'catcli', '.m3u': 'm3u', '.m3u8': 'm3u' } as const;

export interface ExportResult {
  /** Only with `settle`. */
  settled?: Settlement;
}

/** Writes catalogs for other tools, or a playlist as a list or as copies. (`export` is a reserved word.) */
export const exportOperation = defineOperation({
  name: 'export',
  access: 'write',
  input: inputSchema([1, 1], {
    format: oneOf(EXPORT_FORMATS),
    output: TEXT,
    force: FLAG,
    relative: FLAG,
    settle: oneOf(SETTLE_SIDES),
  }),
  async run(input, context): Promise<ExportResult> {
    const { paths, cwd } = context;
    const [name = ''] = input.args;
    const output = input.output === '-' ? undefined : input.output;
    const path = output === undefined ? undefined : resolvePath(output, cwd, paths.home);
    let format = input.format ?? formatByEnding(output);
    const playlists = recordsOf(readInventory(paths)).filter((record) => record.kind === 'Playlist');
    const catalogs = storedIndexes(context).filter(({ kind }) => kind === 'Catalog');

    if (!format && !input.settle && playlists.some((playlist) => selects(name, playlist))) {
      // This throws if a catalog has the same name, since nothing then says which of the two is meant.
      selectOne([...catalogs, ...playlists], name);
      format = 'm3u';
    }
    if (input.relative && format !== 'm3u') throw new AlcoveError('usage', '--relative is only for --format m3u');
    if (format === 'm3u' || format === 'files') {
      const { exportPlaylist } = await import('./export/playlist.ts');
      await exportPlaylist(
        selectOne(playlists, name, 'playlist'),
        { format, path, force: input.force, relative: input.relative },
        context,
      );
      return {};
    }
    if (input.settle) {
      if (format || output) throw new AlcoveError('usage', '--settle takes neither --format nor --output');
      const { settle } = await import('./export/settle.ts');
      return { settled: await settle(selectOne(catalogs, name, 'catalog'), input.settle, context) };
    }
    const selected = isOpenSelector(name)
      ? selectMany(catalogs, [name], 'catalog')
      : [selectOne(catalogs, name, 'catalog')];
    const { exportCatalogs } = await import('./export/catalog.ts');
    await exportCatalogs(selected, { format: format ?? 'jsonl', path, force: input.force }, context);
    return {};
  },
});

function formatByEnding(file: string | undefined): ExportFormat | undefined {
  return Object.entries(FORMAT_BY_ENDING).find(([ending]) => file?.endsWith(ending))?.[1];
}
