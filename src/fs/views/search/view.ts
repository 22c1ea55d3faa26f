import { constants } from 'node:fs';
import { toBytes } from '../../../base/bytes.ts';
import { AlcoveError, codeOf, type Problem, problemOf, sentenceOf } from '../../../base/error.ts';
import { counted, formatCount, timeNow } from '../../../base/quantities.ts';
import { selectMany, selectorsIn } from '../../../base/resource-ref.ts';
import type { Specs } from '../../../base/generated/specs.ts';
import { KeptBlocks } from '../../../search/kept-blocks.ts';
import { MatchThreads } from '../../../search/match-threads.ts';
import { compileExclusion } from '../../../search/pattern.ts';
import { type Matches, matchesOf } from '../../../search/query.ts';
import { Searcher } from '../../../search/search.ts';
import { select } from '../../../search/select/select.ts';
import type { Selection } from '../../../search/select/selection.ts';
import { FacetFields } from '../../../search/where/facets.ts';
import { refusal } from '../../mount/errno.ts';
import { fetchDiskLine } from '../../originals/absent-disk.ts';
import { currentEntries } from '../../originals/current-entries.ts';
import { Finder } from '../../originals/finder.ts';
import { LastOpened } from '../../originals/last-opened.ts';
import { noteReadsOf } from '../../originals/mount-reads.ts';
import { type Original, Originals } from '../../originals/originals.ts';
import type { Attributes, View, ViewContext } from '../view.ts';
import { isProbe, isProbeAtRoot } from './probes.ts';
import { Recent } from './recent.ts';
import { type Result, resultsOf, typeOf } from './results.ts';
import { selectionOf } from './words.ts';

export type SearchViewSpec = Omit<Specs['SearchFolder'], 'mount' | 'readOnly'>;

/** How long the patterns of one search may take. The program that lists the folder waits for that long. */
const PATTERN_MS = 2000;
/** Listing a folder again after this long searches again. */
const FRESH_MS = 500;
const MOST_WARNINGS = 5;

/** Every search sees the scans that are current, so this view is never stale. */
export function openSearchView(spec: SearchViewSpec, context: ViewContext): View {
  const searcher = new Searcher(context.paths, { blocks: new KeptBlocks(), threads: new MatchThreads() });
  const originals = new Originals(context);
  noteReadsOf(context.mountPath, context.paths);
  const opened = new LastOpened();
  const openedAt = timeNow();
  let warnings: string[] = [];
  let searches = 0;

  const warn = (line: string): void => {
    if (!warnings.includes(line)) context.log(line);
    warnings = [line, ...warnings.filter((other) => other !== line)].slice(0, MOST_WARNINGS);
  };
  const onProblem = (problem: Problem): void => warn(sentenceOf(problem));
  const scope = { in: selectorsIn(spec.in), lenient: true, onProblem };
  const alwaysExcluded = (spec.exclude ?? []).map((text) => compileExclusion(text, spec));

  function search(text: string): AsyncIterable<Matches> {
    const { paths, mountPath } = context;
    const facets = new FacetFields(paths);
    const said = selectionOf(text, spec, facets);
    const indexes = selectMany(searcher.indexes(scope), selectorsIn(said.in), 'index of this folder');
    const selection: Selection = {
      ...said,
      within: spec.in,
      exclude: [...alwaysExcluded, ...said.exclude],
      limit: spec.limit + 1,
      detail: 'recorded',
      timeoutMs: PATTERN_MS,
      onProblem,
    };
    return select(selection, indexes, {
      paths,
      searcher,
      facets,
      // A finder remembers every name that it was asked for, so each batch gets a new one.
      lookAt: (files) => currentEntries(files, new Finder(mountPath, { stamps: false })),
      warn,
    });
  }

  const recent = new Recent(async (text) => {
    searches++;
    try {
      const found: Matches[] = [];
      let count = 0;
      for await (const { index, count: matched, entries } of search(text)) {
        found.push(matchesOf(index, entries.slice(0, spec.limit - count)));
        count += matched;
      }
      if (count > spec.limit) warn(`"${text}": only the first ${formatCount(spec.limit)} matches are shown`);
      return await resultsOf(found, context.mountPath, spec.present === 'symlinks');
    } catch (error) {
      context.log(`"${text}": ${sentenceOf(problemOf(error))}`);
      if (codeOf(error) === 'timeout') throw refusal('ETIMEDOUT');
      throw refusal(error instanceof AlcoveError ? 'EINVAL' : 'EIO');
    }
  });

  const isSearch = (text: string): boolean => text.trim() !== '' && !isProbeAtRoot(text);
  const resultAt = async (path: string): Promise<Result | undefined> => {
    const [text = '', name = '', deeper] = path.split('/');
    if (deeper !== undefined || !isSearch(text)) return undefined;
    if (isProbe(name)) return (await recent.peek(text)?.catch(() => undefined))?.get(name);
    return (await recent.get(text)).get(name);
  };
  const originalAt = async (path: string): Promise<Original> => {
    const result = path.includes('/') ? await resultAt(path) : undefined;
    if (result && 'original' in result) return result.original;
    if (!result || 'target' in result) throw refusal(result ? 'EPERM' : 'ENOENT');
    const { catalog, isDiskAway } = result;
    if (isDiskAway) context.log(fetchDiskLine(path, catalog, context));
    else context.log(`${path} can't be opened: it is known only from the catalog ${catalog.name}`);
    throw refusal('EACCES');
  };
  const opening = async (path: string, flags: number): Promise<Original> => {
    const original = await originalAt(path);
    opened.admit(path, original, flags, context);
    return original;
  };

  return {
    async stat(path): Promise<Attributes | undefined> {
      if (!path.includes('/')) {
        return path === '' || isSearch(path)
          ? { type: 'dir', mode: 0o555, size: 0, mtime: path === '' ? openedAt : timeNow() }
          : undefined;
      }
      const result = await resultAt(path);
      if (!result || 'recorded' in result) return result?.recorded;
      if ('original' in result) return originals.stat(result.original);
      return { type: 'link', mode: 0o777, size: toBytes(result.target).length, mtime: openedAt };
    },
    async list(path) {
      // The root is empty, so that a program that walks the mount stops there. A folder on an absent disk is empty too.
      if (path.includes('/') || !isSearch(path)) return [];
      return Array.from(await recent.get(path, FRESH_MS), ([name, result]) => ({ name, type: typeOf(result) }));
    },
    async readlink(path) {
      const result = await resultAt(path);
      if (result && 'target' in result) return result.target;
      throw refusal(result ? 'EINVAL' : 'ENOENT');
    },
    open: async (path, flags) => originals.open(await opening(path, flags), flags),
    async openOriginal(path) {
      const result = path.includes('/') ? await resultAt(path) : undefined;
      return result && 'original' in result ? originals.open(result.original, constants.O_RDONLY) : undefined;
    },
    truncate: async (path, size, caller) => originals.truncate(await opening(path, constants.O_WRONLY), size, caller),
    setTimes: async (path, atime, mtime) => originals.setTimes(await originalAt(path), atime, mtime),
    chmod: async (path, mode) => originals.keepAccess(await originalAt(path), { mode }),
    chown: async (path, uid, gid) => originals.keepAccess(await originalAt(path), { uid, gid }),
    report() {
      const indexes = searcher.indexes(scope);
      const entries = indexes.reduce((sum, { scans }) => sum + (scans[0]?.entries ?? 0), 0);
      const detail = `${counted(entries, 'name')} in ${counted(indexes.length, 'index', 'indexes')}, ${counted(searches, 'search', 'searches')} so far`;
      return { detail, entries, warnings };
    },
    close: () => searcher.close(),
  };
}
