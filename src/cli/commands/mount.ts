import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { kindNamed } from '../../manifests/validate.ts';
import { mountOnce } from '../../reconciler/one-off.ts';
import { defineCommand } from '../command.ts';
import { SET, specFromArguments } from '../editing/spec-from-arguments.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

const KINDS = ['playlist', 'catalog', 'shelf', 'searchfolder', 'facetview', 'catalogfs'];

export default defineCommand({
  summary: 'Mount something once, with no manifest',
  usage: 'KIND [WHAT…] DIR',
  arity: [2, Infinity],
  description: [
    "WHAT is a playlist's lists or files, a catalog's name, the indexes of a shelf or a search folder, a facet view's source or a",
    'CatalogFS index. The mount lasts until `alcove unmount` or a reboot; `apply` and `watch` leave it alone.',
  ].join('\n'),
  examples: [
    'alcove mount playlist party.m3u8 /tmp/party --read-only',
    'alcove mount catalog backup ~/browse',
    'alcove mount searchfolder ~/Find',
  ],
  options: { 'read-only': { help: 'refuse writes' }, ...SET, ...JSON_OUTPUT },
  completes: KINDS,
  async run([word, ...args], { set, json, 'read-only': readOnly }, { paths, terminal }) {
    const absolute = (typed: string): string => resolvePath(typed, '.', paths.home);
    const path = absolute(args.pop()!);
    const named = kindNamed(word!);
    if (!KINDS.includes(named.toLowerCase()))
      throw new AlcoveError('usage', `a ${named} can't be mounted this way`, {
        remedy: `The kinds are ${KINDS.join(', ')}.`,
      });
    if (named === 'Catalog' && args.length !== 1)
      throw new AlcoveError('usage', 'name one catalog, or mount a shelf of several');
    const kind = named === 'Catalog' ? 'Shelf' : named;
    const mayWrite = kind === 'Playlist' || kind === 'CatalogFS';
    const settings = [
      `mount=${path}`,
      ...(readOnly && mayWrite ? ['readOnly=true'] : []),
      ...(named === 'Catalog' ? ['single=true'] : []),
      ...set,
    ];
    const spec = specFromArguments(kind, kind === 'CatalogFS' && args.length === 0 ? [path] : args, settings, absolute);
    return printReport(terminal, await mountOnce(paths, kind, spec, path), json);
  },
});
