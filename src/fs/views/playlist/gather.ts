import { basename } from 'node:path';
import type { Paths } from '../../../base/paths.ts';
import { isRemote } from '../../../formats/playlists/file-url.ts';
import { plainPath, rewritesFrom } from '../../../formats/playlists/spellings.ts';
import { Finder, type Miss, type FoundName } from '../../originals/finder.ts';
import type { Awaitable, ViewReport } from '../view.ts';
import { type Item, itemAt } from './item.ts';
import { openList } from './list-file.ts';
import { isRelative, locateEntry } from './locate.ts';
import { sidecarsOf } from './sidecars.ts';
import type { PlaylistViewSpec } from './spec.ts';
import { MissingPaths } from './suggest-rewrite.ts';
import { Tally } from './tally.ts';

/** Gives the reason why gathering again would find something else. */
type Check = () => Awaitable<string | undefined>;

export interface Gathered {
  /** In the playlist's order, then the sidecars. */
  items: Item[];
  report: ViewReport;
  stale: Check;
  /** The same for the content of its lists alone. */
  listEdited: Check;
}

export interface Gathering {
  spec: PlaylistViewSpec;
  paths: Paths;
  mountPath: string | undefined;
  finder: Finder;
  tally: Tally;
  items: Item[];
}

/** Finds all that a playlist names. `mountPath` is the real path of its mount point, which is never touched. */
export async function gather(spec: PlaylistViewSpec, paths: Paths, mountPath?: string): Promise<Gathered> {
  const gathering: Gathering = {
    spec,
    paths,
    mountPath,
    finder: new Finder(mountPath),
    tally: new Tally(),
    items: [],
  };
  const { finder, tally, items } = gathering;
  const checks: Check[] = [];
  // SQLite is loaded only for a playlist that needs it.
  if (spec.query) checks.push(await (await import('./query.ts')).addQuery(spec.query, gathering));
  const lists: Check[] = [];
  for (const list of spec.lists) lists.push(await addList(list, gathering));
  for (const file of spec.files) {
    const miss = await add(await finder.find(file), gathering);
    if (miss) tally.miss(file, miss, 'files');
  }
  for (const target of spec.symlinks) {
    const name = basename(target);
    if (/^\.{0,2}$/.test(name)) {
      tally.miss(target, { miss: 'unusable', why: 'it has no name to show' }, 'symlinks');
    } else {
      items.push({ name, target });
    }
  }
  const sidecars = await sidecarsOf(items, spec.sidecars, finder);
  finder.settle();
  return {
    items: items.concat(sidecars),
    report: tally.report(items.length),
    stale: oneAtATime(firstOf([...checks, ...lists, () => finder.change()])),
    listEdited: firstOf(lists),
  };
}

/** On a share that hangs, each check would block another of Node's four threads, until no file could be opened. */
function oneAtATime(check: Check): Check {
  let running: Promise<unknown> = Promise.resolve();
  let waiting: Promise<string | undefined> | undefined;
  const start = (): Awaitable<string | undefined> => {
    waiting = undefined;
    return check();
  };
  // A running check may already have passed what has just changed, so a caller waits for the next one.
  return () => {
    waiting ??= running.then(start, start);
    running = waiting;
    return waiting;
  };
}

function firstOf(checks: Check[]): Check {
  return async () => {
    for (const check of checks) {
      const reason = await check();
      if (reason !== undefined) return reason;
    }
    return undefined;
  };
}

async function add(found: FoundName | Miss, { spec, finder, items }: Gathering): Promise<Miss | undefined> {
  await finder.disk.pause();
  const item = 'miss' in found ? found : await itemAt(found, finder, spec.followLinks);
  if ('miss' in item) return item;
  items.push(item);
  return undefined;
}

async function addList(file: string, gathering: Gathering): Promise<Check> {
  const { spec, paths, mountPath, finder, tally } = gathering;
  const { entries, folder, check } = await openList(file, finder, mountPath);
  const origin = { finder, from: folder, rewrites: rewritesFrom(spec.rewrite), home: paths.home };
  const missing = new MissingPaths();
  for (const entry of entries) {
    if (!spec.relativeLines && isRelative(entry) && !isRemote(entry.text)) continue;
    const miss = await add(await locateEntry(entry, origin), gathering);
    if (!miss || entry.doubtful) continue;
    const local = [entry.text, ...(entry.alternatives ?? [])].find((text) => !isRemote(text));
    if (local === undefined) tally.streams++;
    else tally.miss(plainPath(local), miss, basename(file));
    if (local !== undefined && miss.miss === 'absent') missing.add(plainPath(local));
  }
  for (const line of await missing.suggestions(file, paths.home, mountPath)) tally.note(line);
  return check;
}
