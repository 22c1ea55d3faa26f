import { AlcoveError } from '../../base/error.ts';
import { addResource } from '../../manifests/edit.ts';
import { makeResource } from '../../manifests/validate.ts';
import { refuseTakenName } from '../editing/add.ts';
import { applyChange, editingResult, saveChange } from '../editing/change-manifests.ts';
import { pathForNewManifests } from '../editing/choose-manifests.ts';
import { inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, type Report } from '../reconcile/report.ts';

const LONGEST_NAME = 80;

/** Declares a playlist with a search box's text as its query, and applies it. The arguments are its name and that text. */
export const saveSearch = defineOperation({
  name: 'saveSearch',
  access: 'write',
  input: inputSchema([2, 2], { in: TEXT_LIST, type: TEXT_LIST, sort: TEXT, file: TEXT }),
  async run({ args: [name = '', text = ''], file, ...filters }, context): Promise<Report> {
    // The name becomes a folder's, and the caller must not be able to lead the mount anywhere else.
    if (!/^[\p{L}\p{N}][\p{L}\p{N}\p{M} _.,'&()+-]*$/u.test(name) || name.length > LONGEST_NAME) {
      const remedy = `Start with a letter or a digit, and use at most ${LONGEST_NAME} of those, spaces and _ . , ' & ( ) + -`;
      throw new AlcoveError('usage', `"${name}" can't be the name of a playlist's folder`, { remedy });
    }
    const { paths, cwd } = context;
    const playlist = { kind: 'Playlist', name } as const;
    const spec = { mount: `~/Alcove/${name}`, query: queryOf(text, filters) };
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

function queryOf(text: string, filters: object): object {
  const patterns = text.split(/\s+/).filter(Boolean);
  return {
    ...(patterns.length > 0 && { patterns, syntax: 'fixed', ignoreCase: true, ignoreAccents: true }),
    ...filters,
  };
}
