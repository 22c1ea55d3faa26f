import { basename } from 'node:path';
import type { Paths } from '../../../base/paths.ts';
import { counted } from '../../../base/quantities.ts';
import { Finder, type Miss, type FoundName } from '../../originals/finder.ts';
import type { Awaitable, ViewReport } from '../view.ts';
import { type Item, itemAt } from './item.ts';
import type { Placer } from './layout/placer.ts';
import { isTemplate } from './layout/setting.ts';
import type { FoundLists } from './list-folders.ts';
import { ListReader } from './lists.ts';
import type { PlaylistViewSpec } from './spec.ts';
import { Tally } from './tally.ts';
import type { EntryTracker } from './tracker.ts';

/** The kernel gives a user only so many watches. A change to one of the others is found by the next regular pass. */
const MAX_WATCHED = 500;

/** Gives the reason why gathering again would find something else. */
type Check = () => Awaitable<string | undefined>;

export interface Gathered {
  /** In the playlist's order, then the sidecars. */
  items: Item[];
  /** The names of the lists that could be read. */
  listNames: string[];
  /** The lists and the folders of lists that `lists` stands for. */
  sources: FoundLists;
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
  /** If the layout is a template. */
  placer?: Placer;
  /** If entries that have moved are followed. */
  tracker?: EntryTracker;
}

/** Finds all that a playlist names. `mountPath` is the real path of its mount point, which is never touched. */
export async function gather(
  spec: PlaylistViewSpec,
  paths: Paths,
  mountPath?: string,
  tracker?: EntryTracker,
): Promise<Gathered> {
  const gathering: Gathering = {
    spec,
    paths,
    mountPath,
    finder: new Finder(mountPath),
    tally: new Tally(),
    items: [],
    tracker,
  };
  const { finder, tally, items } = gathering;
  const checks: Check[] = [];
  if (isTemplate(spec.layout)) gathering.placer = new (await import('./layout/placer.ts')).Placer(gathering);
  // SQLite is loaded only for a playlist that needs it.
  if (spec.query) checks.push(await (await import('./query.ts')).addQuery(spec.query, gathering));
  const listReader = new ListReader(gathering);
  const sources = await listReader.addAll();
  const lists = [...listReader.checks.values()];
  for (const file of spec.files) {
    const found = await finder.find(file);
    const miss = await add((await tracker?.follow({ text: file }, found, { finder })) ?? found, gathering);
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
  const placed = (await gathering.placer?.placeAll(items)) ?? items;
  checks.push(...(gathering.placer?.checks ?? []));
  const sidecars =
    spec.sidecars.length > 0 ? await (await import('./sidecars.ts')).sidecarsOf(placed, spec.sidecars, finder) : [];
  for (const line of idleSettings(spec)) tally.note(line);
  finder.settle();
  const report = tally.report(items.length, tracker?.moved);
  if (spec.layout === 'lists') report.detail += `, in ${counted(listReader.names.length, 'list')}`;
  if (listReader.nestedPaths.size > 0) report.watch = [...listReader.nestedPaths].slice(0, MAX_WATCHED);
  return {
    items: placed.concat(sidecars),
    listNames: listReader.names,
    sources,
    report,
    stale: oneAtATime(firstOf([...checks, ...lists, () => finder.change()])),
    listEdited: firstOf(lists),
  };
}

/** Warnings about settings that can have no effect. */
function idleSettings(spec: PlaylistViewSpec): string[] {
  const lines = spec.renumber && !spec.numbered ? ['`renumber` does nothing without `numbered: true`'] : [];
  if (spec.lists.length > 0) return lines;
  if (spec.layout === 'lists') lines.push('`layout: lists` makes no folder without `lists`');
  if (Object.keys(spec.rewrite).length > 0) lines.push('`rewrite` matches nothing: it is only for `lists`');
  if (spec.base !== undefined) lines.push('`base` does nothing without `lists`');
  if (spec.encoding !== undefined) lines.push('`encoding` does nothing without `lists`');
  return lines;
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
