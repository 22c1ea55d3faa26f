import fs from 'node:fs';
import { basename, relative } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { ALCOVE_FS, readMountTable } from '../../../base/mount-table.ts';
import { copierWatch } from '../../../mister/copiers.ts';
import { type FileEvent, watchFileEvents } from '../../../mister/file-events.ts';
import { playsFrom } from '../../../mister/folder-names.ts';
import { openerOf } from '../../../mister/processes.ts';
import { loadedCore } from '../../../mister/loaded-core.ts';
import { clearPlaying, playingFile, readPlaying, writePlaying } from '../../../mister/now-playing.ts';
import { PlayFilter, QUIET_MS } from '../../../mister/play-filter.ts';
import type { FacetView } from '../facets/facet-view.ts';
import type { ViewContext } from '../view.ts';
import { OwnOpens } from './own-opens.ts';

type Games = Pick<FacetView, 'gameOf' | 'played' | 'gate'>;

interface Watched {
  source: string;
  recursive: boolean;
  serves: string;
}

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
  #opened = { game: '', path: '', inside: false, copied: false };
  readonly #isCopying: () => boolean;
  #unwatch?: () => Promise<void>;
  #announced?: string;

  constructor(games: Games, watched: Watched, context: ViewContext) {
    this.#games = games;
    this.#watched = { ...watched, source: fs.realpathSync.native(watched.source) };
    this.#context = context;
    this.#isCopying = copierWatch(context.mountPath);
    this.#filter = new PlayFilter({
      now: () => this.#eventTime,
      after: (ms, action) => this.#afterQueue(ms, action),
      openerOf: () => {
        const opener = openerOf(basename(this.#opened.path), this.#watched.source);
        return opener === 'nobody' && this.#opened.copied ? 'other' : opener;
      },
      record: (game) => {
        const { inside } = this.#opened;
        this.#enqueue(() => this.#record(game, inside));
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
    this.#enqueue(async () => {
      const game = await this.#games.gameOf(path);
      if (game === undefined) return;
      if (event === 'opened') {
        // The view opens the real file, so an open inside it is reported from outside too.
        const isEcho = where === 'outside' && this.#opened.inside && this.#opened.game === game;
        const isRecent = time - this.#eventTime < QUIET_MS;
        this.#opened = {
          game,
          path,
          inside: where === 'inside' || isEcho,
          copied: copied || (isEcho && isRecent && this.#opened.copied),
        };
      }
      this.#eventTime = time;
      this.#filter[event](game);
    });
  }

  /** The view is about to read this file itself, which is not a play. */
  ignoreOwnOpen(path: string): void {
    this.#ownOpens.expect(path);
  }

  async stop(): Promise<void> {
    await this.#unwatch?.();
    await this.#queue;
    this.#filter.stop();
    await this.#queue;
    const file = playingFile(this.#context.paths);
    const { name } = await loadedCore(this.#context.paths.misterRoot);
    if (this.#announced !== name && readPlaying(file)?.core === this.#announced) clearPlaying(file);
  }

  #watch(recursive: boolean): void {
    const { source } = this.#watched;
    const mounts = readMountTable().filter((mount) => mount.type === ALCOVE_FS && isWithin(mount.path, source));
    const warn = (warning: string): void => {
      this.warnings.push(warning);
      this.#context.log(warning);
    };
    this.#unwatch = watchFileEvents({
      folder: source,
      recursive,
      skip: [this.#context.mountPath, ...mounts.map((mount) => mount.path)].map((path) => relative(source, path)),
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

  async #record(game: string, inside: boolean): Promise<void> {
    const { paths } = this.#context;
    const loaded = await loadedCore(paths.misterRoot);
    const isLoaded = playsFrom(loaded, this.#watched.serves);
    if (isLoaded) {
      this.#announced = loaded.name;
      writePlaying(playingFile(paths), { core: loaded.name, game });
    }
    // While another core runs, whatever opens these games is not playing them.
    if (isLoaded || inside) await this.#games.played(game);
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
