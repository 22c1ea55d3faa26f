import { setTimeout as sleep } from 'node:timers/promises';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { counted } from '../../../base/quantities.ts';
import { followBoard } from '../../../mister/board-state.ts';
import { hasCore } from '../../../mister/load-core.ts';
import { MENU } from '../../../mister/loaded-core.ts';
import { watchFavorites } from '../../../store/facets/watch-favorites.ts';
import { refusal } from '../../mount/errno.ts';
import type { GameTable } from '../all-games/game-table.ts';
import { type FileCheck, GameTables, type MakeTables } from '../all-games/game-tables.ts';
import { isArcade } from '../all-games/launchers.ts';
import { recordLaunch } from '../all-games/record-launch.ts';
import { favoritesOf, recentPlays } from '../all-games/table-marks.ts';
import { hiddenFromIndexers } from '../facets/hide-from-indexers.ts';
import type { DirNode } from '../facets/node.ts';
import { PathFinder } from '../facets/path-finder.ts';
import { dropGarbage } from '../facets/drop-garbage.ts';
import type { Attributes, View, ViewContext, ViewReport } from '../view.ts';
import { LaunchWatch } from './launch-watch.ts';
import { launcherAttributes, openLauncher } from './launcher-file.ts';
import { isMenuFacet, startable } from './menu-index.ts';
import { type MenuContents, type MenuLeaf, menuTree } from './menu-tree.ts';

/** A listing waits this long for a look at the games folders, and then shows what was known before. */
const TIMEOUT_MS = 100;
/** Until the first look has ended nothing is known, so it is worth a longer wait. */
const FIRST_TIMEOUT_MS = 2000;
/** Whoever sets a favourite usually reads its file within this time, and the menu then need not. */
const FAVORITE_PAUSE_MS = 1000;
const MOST_WARNINGS = 20;

/** Launchers for the games of every system on a MiSTer. It looks at the disks only when it is listed or asked how it is. */
export function openMenuView(context: ViewContext, tableMaker: (signal: AbortSignal) => MakeTables): Promise<View> {
  return new MenuView(context, tableMaker).open();
}

class MenuView {
  readonly #context: ViewContext;
  readonly #closing = new AbortController();
  readonly #makeTables: MakeTables;
  readonly #games: GameTables;
  readonly #launches: LaunchWatch;
  readonly #finder = new PathFinder(menuTree);
  readonly #mtime = BigInt(Date.now()) * 1_000_000n;
  #contents: MenuContents;
  #refreshing?: Promise<void>;
  #hasLooked = false;
  #failure?: string;
  #recording = Promise.resolve();

  constructor(context: ViewContext, tableMaker: (signal: AbortSignal) => MakeTables) {
    const { paths, mountPath } = context;
    this.#context = context;
    this.#makeTables = tableMaker(this.#closing.signal);
    this.#games = new GameTables(paths, { keepsFolder: (spec) => spec.serves !== undefined, keepsFacet: isMenuFacet });
    this.#launches = new LaunchWatch(paths.misterRoot, mountPath);
    this.#contents = {
      tables: [],
      favoritesIn: (table) => this.#orLogged(() => favoritesOf(paths, table).positions),
      recents: () => this.#orLogged(() => recentPlays(paths, this.#games.tables)),
      randomGames: [],
    };
  }

  async open(): Promise<View> {
    const { paths, mountPath } = this.#context;
    const firstLook = this.#refresh('now');
    const onBoardChange = ({ core }: { core: string }): void => {
      void firstLook.then(() => this.#recordNewLaunch());
      if (core === MENU) void this.#refresh('if-due');
    };
    const stopFollowing = await followBoard(paths, onBoardChange, (error) => this.#log(error));
    const stopWatching = watchFavorites(paths, () => {
      setTimeout(() => void this.#refresh('never'), FAVORITE_PAUSE_MS).unref();
    });
    const view: View = {
      repeatsFiles: true,
      hasShortFolders: true,
      stat: (path) => this.#stat(path),
      list: (path) => this.#list(path),
      readlink: (path) => {
        const node = this.#find(path);
        if (node?.type !== 'link') throw refusal('EINVAL');
        return node.target;
      },
      open: (path) => this.#open(path),
      report: () => this.#report(),
      close: async () => {
        stopFollowing();
        stopWatching();
        this.#closing.abort();
        await this.#recording;
      },
    };
    return hiddenFromIndexers(view, mountPath);
  }

  #find(path: string): DirNode<MenuLeaf> | MenuLeaf | undefined {
    if (this.#contents.tables !== this.#games.tables)
      this.#contents = { ...this.#contents, tables: this.#games.tables };
    const node = this.#finder.find(this.#contents, path);
    const game = node ? undefined : this.#launches.openedAt(path);
    return game ? { type: 'file', game } : node;
  }

  /** A name that is not known may be of a favourite that is newer than the last listing. */
  async #findAfresh(path: string): Promise<DirNode<MenuLeaf> | MenuLeaf | undefined> {
    await this.#refresh('if-due');
    // With new contents, the folders are made again, and read the favourites and the plays again.
    this.#contents = { ...this.#contents };
    return this.#find(path);
  }

  #stat(path: string): ReturnType<View['stat']> {
    const folder: Attributes = { type: 'dir', mode: 0o555, size: 0, mtime: this.#mtime };
    const attributesOf = (node: DirNode<MenuLeaf> | MenuLeaf | undefined): ReturnType<View['stat']> => {
      if (node?.type === 'file') return launcherAttributes(node.game, this.#mtime);
      if (node?.type === 'link') return { ...folder, type: 'link', mode: 0o777, size: Buffer.byteLength(node.target) };
      return node || this.#launches.hasOpenedBelow(path) ? folder : undefined;
    };
    const node = this.#find(path);
    return node ? attributesOf(node) : this.#findAfresh(path).then(attributesOf);
  }

  async #list(path: string): Promise<Awaited<ReturnType<View['list']>>> {
    const node = await this.#findAfresh(path);
    if (node?.type !== 'dir') throw refusal(node ? 'ENOTDIR' : 'ENOENT');
    // Collect garbage after the reply has been sent.
    setImmediate(dropGarbage);
    return node.list();
  }

  async #open(path: string): Promise<Awaited<ReturnType<View['open']>>> {
    const node = this.#find(path) ?? (await this.#findAfresh(path));
    if (node?.type !== 'file') throw refusal(node ? 'EISDIR' : 'ENOENT');
    const file = await openLauncher(this.#context.paths, node.game).catch((error: unknown) => {
      this.#log(error, path);
      throw refusal('EIO');
    });
    this.#launches.opened(path, node.game);
    this.#recordNewLaunch();
    return file;
  }

  #recordNewLaunch(): void {
    const game = this.#closing.signal.aborted ? undefined : this.#launches.newLaunch(this.#games.tables);
    if (!game) return;
    this.#recording = this.#recording
      .then(() => recordLaunch(this.#context.paths, game))
      .catch((error: unknown) => this.#log(error, 'could not record a play'));
  }

  /** Only the call that starts a look waits for it, so a slow disk delays few listings. It never fails. */
  async #refresh(check: FileCheck): Promise<void> {
    if (this.#closing.signal.aborted || (this.#refreshing && this.#hasLooked)) return;
    this.#refreshing ??= this.#look(check);
    const timeout = this.#hasLooked ? TIMEOUT_MS : FIRST_TIMEOUT_MS;
    await Promise.race([this.#refreshing, sleep(timeout, undefined, { ref: false })]);
    this.#hasLooked ||= this.#games.tables.length > 0;
  }

  async #look(check: FileCheck): Promise<void> {
    try {
      await this.#games.refresh(check, this.#makeTables);
      this.#failure = undefined;
    } catch (error) {
      this.#failure = sentenceOf(problemOf(error));
    }
    this.#hasLooked = true;
    this.#refreshing = undefined;
    setImmediate(dropGarbage);
  }

  async #report(): Promise<ViewReport> {
    const { paths, mountPath } = this.#context;
    await this.#refresh('never');
    const systems = this.#games.tables
      .map((table) => ({ table, count: startable(table, table.listed()).length }))
      .filter(({ count }) => count > 0);
    const entries = systems.reduce((sum, { count }) => sum + count, 0);
    const tables = systems.map(({ table }) => table);
    const warnings = [
      ...(this.#failure ? [this.#failure] : []),
      ...placeWarnings(mountPath, paths.misterRoot, tables),
      ...this.#games.warnings,
      ...tables.flatMap((table) => this.#systemWarnings(table)),
    ];
    const detail = `${counted(entries, 'game')} of ${counted(systems.length, 'system')}`;
    setImmediate(dropGarbage);
    return {
      detail: this.#refreshing ? `${detail} so far` : detail,
      entries,
      warnings: warnings.slice(0, MOST_WARNINGS),
    };
  }

  #systemWarnings(table: GameTable): string[] {
    const { paths } = this.#context;
    const rbf = table.system?.rbf;
    const warnings = rbf && !hasCore(paths.misterRoot, rbf) ? [`the core ${rbf} is not installed`] : [];
    try {
      warnings.push(...favoritesOf(paths, table).warnings);
    } catch (error) {
      warnings.push(sentenceOf(problemOf(error)));
    }
    return warnings.map((warning) => `${table.systemTitle}: ${warning}`);
  }

  /** Records that can't be read must not take the rest of the menu with them. */
  #orLogged<T>(read: () => Iterable<T>): T[] {
    try {
      return [...read()];
    } catch (error) {
      this.#log(error);
      return [];
    }
  }

  #log(error: unknown, about?: string): void {
    this.#context.log(`${about ? `${about}: ` : ''}${sentenceOf(problemOf(error))}`);
  }
}

/** The MiSTer looks for an arcade game's core in the topmost folder of its path whose name starts with `_`. */
function placeWarnings(mountPath: string, misterRoot: string, tables: GameTable[]): string[] {
  const onBoard = mountPath.startsWith(misterRoot) ? mountPath.slice(misterRoot.length) : mountPath;
  const top = /^.*?\/_[^/]*/.exec(onBoard)?.[0];
  if (top === undefined) return ["the MiSTer's main menu lists only folders whose names start with _"];
  const findsCores = top === onBoard || /\/_Arcade$/i.test(top);
  return findsCores || !tables.some(isArcade) ? [] : [`arcade games will not start, unless ${top} has their \`cores\``];
}
