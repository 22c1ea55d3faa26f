import fs from 'node:fs';
import { basename } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { ALCOVE_FS, readMountTable } from '../../../base/mount-table.ts';
import { isZip } from '../../../indexers/games/file-roles.ts';
import { wasReadInBackground } from '../../../mister/background-reads.ts';
import { copierWatch } from '../../../mister/copiers.ts';
import { type FileEvent, watchFileEvents } from '../../../mister/file-events.ts';
import { playsFrom } from '../../../mister/folder-names.ts';
import { playerFinder } from '../../../mister/players.ts';
import { openerOf } from '../../../mister/processes.ts';
import { loadedCore } from '../../../mister/loaded-core.ts';
import { clearPlaying, playingFile, readPlaying, writePlaying } from '../../../mister/now-playing.ts';
import { type Opener, PlayFilter, QUIET_MS } from '../../../mister/play-filter.ts';
import { ZipReads } from '../../../mister/zip-reads.ts';
import type { FacetView } from '../facets/facet-view.ts';
import { playedName } from '../facets/marks-keeper.ts';
import type { ViewContext } from '../view.ts';
import { gameOfFile, playFromZip } from './opened-games.ts';
import { OwnOpens } from './own-opens.ts';

type Games = Pick<FacetView, 'library' | 'played' | 'gate'>;

interface Watched {
  source: string;
  recursive: boolean;
  serves: string;
}

/** The game's file that was opened last. */
interface Opened {
  /** What the filter knows the game by. */
  key: string;
  path: string;
  inside: boolean;
  copied: boolean;
  isClosed: boolean;
}

/** A core that has read a game asks for its firmware within this time. */
const FIRMWARE_WITHIN_MS = 5000;

/** Turns the opens of a games folder's files into recent plays. With the stock MiSTer.ini, nothing else names the game. */
export class PlayRecorder {
  readonly warnings: string[] = [];
  readonly #games: Games;
  readonly #watched: Watched;
  readonly #context: ViewContext;
  readonly #filter: PlayFilter;
  /** Events are taken in order, though looking a game up may take a while. */
  #queue = Promise.resolve();
  /** When the event that is being taken happened. */
  #eventTime = 0;
  readonly #ownOpens = new OwnOpens();
  #opened: Opened = { key: '', path: '', inside: false, copied: false, isClosed: false };
  /** The open of a file that the menu also reads to list it. It is a play only if the core's firmware comes next. */
  #unconfirmed?: Opened;
  readonly #players: () => string[];
  readonly #zipReads: ZipReads;
  readonly #isCopying: () => boolean;
  #unwatch?: () => Promise<void>;
  #announced?: string;

  constructor(games: Games, watched: Watched, context: ViewContext) {
    this.#games = games;
    this.#watched = { ...watched, source: fs.realpathSync.native(watched.source) };
    this.#context = context;
    this.#isCopying = copierWatch(context.mountPath);
    this.#players = playerFinder(context.paths.misterRoot);
    this.#zipReads = new ZipReads(this.#players);
    this.#filter = new PlayFilter({
      now: () => this.#eventTime,
      after: (ms, action) => this.#afterQueue(ms, action),
      openerOf: () => this.#opener(),
      record: () => {
        const opened = this.#opened;
        this.#enqueue(() => this.#record(opened));
      },
    });
    this.#watch(watched.recursive);
  }

  /** `path` is relative to the games folder. */
  notice(event: FileEvent, path: string, where: 'inside' | 'outside'): void {
    if (where === 'outside' && this.#ownOpens.explains(event, path)) return;
    if (where === 'outside' && event !== 'created') this.#games.gate.notice(event, path);
    const time = performance.now();
    const copied = where === 'inside' && event === 'opened' && this.#isCopying();
    if (event === 'opened' && isZip(path)) this.#zipReads.follow(`${this.#watched.source}/${path}`, QUIET_MS);
    this.#enqueue(() => this.#take(event, path, { time, inside: where === 'inside', copied }));
  }

  async #take(event: FileEvent, path: string, how: { time: number; inside: boolean; copied: boolean }): Promise<void> {
    const { root, system, games } = await this.#games.library();
    const last = this.#opened;
    const sinceLast = how.time - this.#eventTime;
    const unconfirmed = this.#unconfirmed;
    if (unconfirmed && event === 'opened' && path.toLowerCase() === system?.startsWith) {
      this.#unconfirmed = undefined;
      if (sinceLast < FIRMWARE_WITHIN_MS && !unconfirmed.copied) await this.#record(unconfirmed);
      return;
    }
    // The view opens the zip for a ROM that it shows on its own.
    if (!how.inside && last.inside && last.path.startsWith(`${path}/`) && sinceLast < QUIET_MS) return;
    const game = gameOfFile(games, path);
    if (!game) return;
    const key = game.packed && isZip(path) ? path : game.id;
    if (event === 'closed' && key === last.key) last.isClosed = true;
    this.#eventTime = how.time;
    if (event === 'opened') {
      // The view opens the real file, so an open inside it is reported from outside too.
      const isEcho = !how.inside && last.inside && last.key === key;
      const copied = how.copied || (isEcho && sinceLast < QUIET_MS && last.copied);
      this.#opened = { key, path, inside: how.inside || isEcho, copied, isClosed: false };
    }
    const seesFirmware = this.warnings.length === 0 && root.names.files.some((name) => name === system?.startsWith);
    const needsFirmware = /\.neo$/i.test(path) && seesFirmware;
    if (event === 'opened') this.#unconfirmed = needsFirmware ? this.#opened : undefined;
    if (!needsFirmware) this.#filter[event](key);
  }

  #opener(): Opener {
    const { path, copied, isClosed } = this.#opened;
    const { source, serves } = this.#watched;
    const opener = openerOf(basename(path), source, this.#players());
    if (opener === 'nobody')
      return copied || wasReadInBackground(this.#context.paths, serves, path) ? 'other' : 'nobody';
    // The MiSTer keeps a zip open that was only looked into. To load from it, it opens and closes it once more.
    const isBrowsed = isZip(path) && !isClosed && this.#zipReads.loadsOf(`${source}/${path}`).length === 0;
    return isBrowsed ? 'other' : opener;
  }

  /** The view is about to read this file itself, which is not a play. */
  ignoreOwnOpen(path: string): void {
    this.#ownOpens.expect(path);
  }

  async stop(): Promise<void> {
    await this.#unwatch?.();
    this.#zipReads.stop();
    await this.#queue;
    this.#filter.stop();
    await this.#queue;
    const file = playingFile(this.#context.paths);
    const { name } = await loadedCore(this.#context.paths.misterRoot);
    if (this.#announced !== name && readPlaying(file)?.core === this.#announced) clearPlaying(file);
  }

  #watch(recursive: boolean): void {
    const { source } = this.#watched;
    // The mount table may spell the games folder another way.
    const isBelow = (path: string): boolean => isWithin(path.toLowerCase(), source.toLowerCase());
    const mounts = readMountTable().flatMap(({ type, path }) => (type === ALCOVE_FS ? path : []));
    const warn = (warning: string): void => {
      this.warnings.push(warning);
      this.#context.log(warning);
    };
    this.#unwatch = watchFileEvents({
      folder: source,
      recursive,
      skip: [this.#context.mountPath, ...mounts].filter(isBelow).map((path) => path.slice(source.length + 1)),
      onEvent: (event, path) => this.notice(event, path, 'outside'),
      onReady: () => this.#context.log(`watching for plays in ${source}`),
      onFailure: (cause) => {
        // Most often there are more folders than the kernel allows watches.
        const canWatchTopOnly = recursive && !cause.includes('not installed');
        warn(`plays ${canWatchTopOnly ? 'in sub-folders ' : ''}outside the view are not recorded: ${cause}`);
        if (canWatchTopOnly) this.#watch(false);
      },
    });
  }

  async #record({ path, inside }: Opened): Promise<void> {
    const { paths } = this.#context;
    const library = await this.#games.library();
    const game = gameOfFile(library.games, path);
    const clues = {
      positions: this.#zipReads.loadsOf(`${this.#watched.source}/${path}`),
      misterRoot: paths.misterRoot,
      onOpen: () => this.ignoreOwnOpen(path),
    };
    if (isZip(path)) this.#filter.forgetPlaying();
    const play = game && (isZip(path) ? await playFromZip(library, game, path, clues) : { game });
    if (!play) return;
    const loaded = await loadedCore(paths.misterRoot);
    const isLoaded = playsFrom(loaded, this.#watched.serves);
    if (isLoaded) {
      this.#announced = loaded.name;
      writePlaying(playingFile(paths), { core: loaded.name, game: playedName(play) });
    }
    // While another core runs, whatever opens these games is not playing them.
    if (isLoaded || inside) await this.#games.played(play);
  }

  /** Events that are still queued when the time is up may yet cancel `action`. */
  #afterQueue(ms: number, action: () => void): () => void {
    let wanted = true;
    const timer = setTimeout(() => this.#enqueue(() => (wanted ? action() : undefined)), ms);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }

  #enqueue(work: () => Promise<void> | void): void {
    this.#queue = this.#queue
      .then(work)
      .catch((error: unknown) => this.#context.log(`could not record a play: ${sentenceOf(problemOf(error))}`));
  }
}
