import { setTimeout as sleep } from 'node:timers/promises';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { pathOf } from '../../../indexers/games/library.ts';
import { standInsOf } from '../../../indexers/games/packs.ts';
import { type GameFolder, scanSource } from '../../../indexers/games/source-tree.ts';
import { MetadataKeeper } from '../../../indexers/metadata/metadata-keeper.ts';
import { checksumsStamp, type ChecksumTable, folderKeyOf, readChecksums } from '../../../store/facets/checksums.ts';
import { identitiesStamp } from '../../../store/facets/identities.ts';
import { importsStamp } from '../../../store/facets/imports.ts';
import type { Section } from '../../../store/facets/keys.ts';
import { readOwn } from '../../../store/facets/own.ts';
import { importedTables, sectionStamp } from '../../../store/facets/read.ts';
import type { ViewContext } from '../view.ts';
import { dropGarbage } from './drop-garbage.ts';
import { ascending, type FacetIndex, type GamesByKey, givenFavorites, indexFacets, indexGiven } from './facet-index.ts';
import { type Library, libraryOf } from './library.ts';
import { goneWarnings, markedGames } from './marked-games.ts';
import type { FacetViewHooks, FacetViewSpec } from './spec.ts';

/** The pause between two scans of the games folder is this many times the length of the last scan, up to a limit. */
const PAUSE_FACTOR = 10;
const LONGEST_PAUSE_MS = 30_000;
/** A listing waits this long for a running scan, and then shows the result of the one before. */
const TIMEOUT_MS = 100;

/** What the view shows at one moment. */
export interface ViewState {
  library: Library;
  facets: FacetIndex;
  favorites: Uint32Array;
  /** Newest first. */
  recents: number[];
}

/** A mounted view's context, or just the paths where there is no mount. */
export type TrackerContext = ViewContext | Pick<ViewContext, 'paths'>;

interface TrackerOptions {
  hashes?: boolean;
  /** An earlier scan of the folder, which spares the first one the reading of sheets and zips. */
  scanned?: GameFolder;
  /** Is told the games of each scan that could read the folder. */
  onScan?: (library: Library) => void;
}

/** Keeps the games and their records up to date. It scans only when asked, so an idle view touches no disk. */
export class ViewStateTracker {
  readonly metadata: MetadataKeeper;
  readonly #spec: FacetViewSpec;
  readonly #context: TrackerContext;
  readonly #own?: ViewContext;
  readonly #hooks: FacetViewHooks;
  readonly #onScan: TrackerOptions['onScan'];
  readonly #scanned?: GameFolder;
  readonly #stamps = new Map<Section['sort'], string>();
  readonly #warningsByCause = new Map<string, string[]>();
  #library?: Library;
  /** The library without the games that are not listed, and the checksums by which that was decided. */
  #listed?: { of: Library; stamp: string; library: Library };
  #given?: { library: Library; stamp: string; games: GamesByKey };
  #scan?: Promise<void>;
  #nextScanAt = 0;
  /** The same object for as long as nothing changes. Undefined until the first scan has ended. */
  shown?: ViewState;

  constructor(
    spec: FacetViewSpec,
    context: TrackerContext,
    hooks: FacetViewHooks,
    { hashes = true, onScan, scanned }: TrackerOptions = {},
  ) {
    this.#onScan = onScan;
    this.#scanned = scanned;
    this.#spec = spec;
    this.#context = context;
    this.#hooks = hooks;
    this.#own = 'mountPath' in context ? context : undefined;
    const { onOwnOpen: onOpen, beforeHashing } = hooks;
    this.metadata = new MetadataKeeper(context.paths, spec, { own: this.#own, hashes, onOpen, beforeHashing });
  }

  get warnings(): string[] {
    return [...this.#warningsByCause.values(), this.metadata.warnings].flat();
  }

  async refresh(): Promise<ViewState> {
    if (!this.#scan && performance.now() >= this.#nextScanAt) {
      this.#scan = this.#rescan().finally(() => {
        this.#scan = undefined;
      });
      // Only the call that starts a scan waits for it. Otherwise a slow scan would delay every listing.
      if (this.#library) await Promise.race([this.#scan, sleep(TIMEOUT_MS, undefined, { ref: false })]);
    }
    if (!this.#library) await this.#scan;
    return this.#readRecords(this.#withStandIns(this.#library!));
  }

  async #rescan(): Promise<void> {
    const started = performance.now();
    const first = !this.#library;
    const options = { own: this.#own, previous: this.#library?.root ?? this.#scanned, onOpen: this.#hooks.onOwnOpen };
    const { root, warnings } = await scanSource(this.#spec, options);
    const ended = performance.now();
    // The first scan reads sheets and zips, and so says little of what the next will cost.
    this.#nextScanAt = ended + Math.min((ended - started) * PAUSE_FACTOR, first ? 1000 : LONGEST_PAUSE_MS);
    this.#warningsByCause.set('source', warnings.slice(0, 10));
    dropGarbage();
    if (root !== this.#library?.root) this.#library = libraryOf(root, this.#spec);
    // A first scan that could not read the folder shows no games, which is no reason to drop their records.
    if (warnings.length > 0 && this.#library.games.length === 0) return;
    this.metadata.follow(this.#library);
    this.#onScan?.(this.#library);
  }

  #withStandIns(library: Library): Library {
    const { paths } = this.#context;
    const folderKey = folderKeyOf(this.#spec);
    const stamp = checksumsStamp(paths, folderKey);
    if (this.#listed?.of === library && this.#listed.stamp === stamp) return this.#listed.library;
    let checksums: ChecksumTable | undefined;
    const standIns = standInsOf(library.games, this.#spec, (game) => {
      checksums ??= readChecksums(paths, folderKey);
      return checksums.get(pathOf(game));
    });
    this.#listed = { of: library, stamp, library: standIns ? { ...library, standIns } : library };
    return this.#listed.library;
  }

  #givenIn(library: Library): GamesByKey {
    const { paths } = this.#context;
    const { collection, nameTags } = this.#spec;
    const stamp = importsStamp(paths, collection);
    if (this.#given?.library !== library || this.#given.stamp !== stamp) {
      const imported = importedTables(paths, collection);
      dropGarbage();
      this.#given = { library, stamp, games: indexGiven(library, imported, nameTags) };
    }
    return this.#given.games;
  }

  #readRecords(library: Library): ViewState {
    const { paths } = this.#context;
    const { collection } = this.#spec;
    const old = this.shown?.library === library ? this.shown : undefined;
    // If a section can't be read, only its own folder is affected.
    const current = <T>(sort: Section['sort'], known: T | undefined, none: T, read: () => T): T => {
      try {
        const stamp = sectionStamp(paths, { sort, collection }) + identitiesStamp(paths, { sort, collection });
        if (known && stamp === this.#stamps.get(sort)) return known;
        this.#stamps.set(sort, stamp);
        this.#warningsByCause.delete(sort);
        dropGarbage();
        return read();
      } catch (error) {
        this.#warningsByCause.set(sort, [sentenceOf(problemOf(error))]);
        return known ?? none;
      }
    };
    const facets = current<FacetIndex>('has', old?.facets, new Map(), () =>
      indexFacets(library, this.#givenIn(library), readOwn(paths, { sort: 'has', collection })),
    );
    const favorites = current('fav', old?.favorites, ascending([]), () => {
      const own = readOwn(paths, { sort: 'fav', collection });
      const marks = markedGames(paths, { sort: 'fav', collection }, library);
      this.#warningsByCause.set('fav', goneWarnings(marks, collection));
      return ascending([
        ...marks.flatMap(({ positions }) => positions),
        ...givenFavorites(library, this.#givenIn(library), own),
      ]);
    });
    const recents = current('rec', old?.recents, [], () => [
      ...new Set(
        markedGames(paths, { sort: 'rec', collection }, library).flatMap(({ positions }) => positions.slice(0, 1)),
      ),
    ]);
    const same = old?.facets === facets && old.favorites === favorites && old.recents === recents;
    this.shown = same ? old : { library, facets, favorites, recents };
    return this.shown;
  }
}
