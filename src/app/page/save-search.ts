import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { addResource } from '../../manifests/edit.ts';
import { makeResource } from '../../manifests/validate.ts';
import { refuseTakenName } from '../editing/add.ts';
import { applyChange, editingResult, saveChange } from '../editing/change-manifests.ts';
import { pathForNewManifests } from '../editing/choose-manifests.ts';
import { inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, type Report } from '../reconcile/report.ts';
import { inputOfBox } from './hits.ts';

const LONGEST_NAME = 80;

/** Declares a playlist with a search box's text as its query, and applies it. The arguments are its name and that text. */
export const saveSearch = defineOperation({
  name: 'saveSearch',
  access: 'write',
  input: inputSchema([2, 2], { file: TEXT }),
  async run({ args: [name = '', text = ''], file }, context): Promise<Report> {
    // The name becomes a folder's, and the caller must not be able to lead the mount anywhere else.
    if (!/^[\p{L}\p{N}][\p{L}\p{N}\p{M} _.,'&()+-]*$/u.test(name) || name.length > LONGEST_NAME) {
      const remedy = `Start with a letter or a digit, and use at most ${LONGEST_NAME} of those, spaces and _ . , ' & ( ) + -`;
      throw new AlcoveError('usage', `"${name}" can't be the name of a playlist's folder`, { remedy });
    }
    const { paths, cwd } = context;
    const playlist = { kind: 'Playlist', name } as const;
    const spec = { mount: `~/Alcove/${name}`, query: queryOf(text, paths) };
    // This throws for a mistake, which should not be reported at a line of a file that was never saved.
    makeResource(playlist.kind, name, structuredClone(spec), { home: paths.home, folder: cwd });
    const saved = await saveChange(context, pathForNewManifests(context, file), (manifests) => {
      refuseTakenName(playlist, manifests, paths);
      return addResource(manifests, { kind: playlist.kind, metadata: { name }, spec });
    });
    return editingResult(await applyChange(context, saved), [playlist]).ownReport;
  },
  publish: publishedReport,
});

/** Only what the text says is written, so that the manifest reads as a person would have made it. */
function queryOf(text: string, paths: Paths): object {
  const { args: patterns, where, sort, ...lists } = inputOfBox(text, paths);
  const given = { patterns, ...lists, where: where?.trim(), sort: sort?.split(',') };
  const query = Object.fromEntries(Object.entries(given).filter(([, value]) => value?.length));
  if (Object.keys(query).length === 0) throw new AlcoveError('usage', 'there is no search to save');
  return query.patterns || query.exclude ? { ...query, ignoreCase: true, ignoreAccents: true } : query;
}
