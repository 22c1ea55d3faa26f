import { setTimeout as sleep } from 'node:timers/promises';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { garbageDropper } from '../../../base/v8-tuning.ts';
import { scanSource } from '../../../indexers/games/source-tree.ts';
import { importsStamp } from '../../../store/facets/imports.ts';
import type { Section } from '../../../store/facets/keys.ts';
import { readOwn } from '../../../store/facets/own.ts';
import { importedTables, recentsOf, sectionStamp, valuesOf } from '../../../store/facets/read.ts';
import type { ViewContext } from '../view.ts';
import { ascending, type FacetIndex, type GamesByKey, indexFacets, indexGiven } from './facet-index.ts';
import { type Library, libraryOf } from './library.ts';
import type { FacetViewHooks, FacetViewSpec } from './spec.ts';

/** Call after work that leaves much garbage. One is shared by all views of the process. */
export const dropGarbage = garbageDropper();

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

/** Keeps the games and their records up to date. It scans only when asked, so an idle view touches no disk. */
export class ViewStateTracker {
  readonly #spec: FacetViewSpec;
  readonly #context: ViewContext;
  readonly #hooks: FacetViewHooks;
  readonly #stamps = new Map<Section['sort'], string>();
  readonly #warningsByCause = new Map<string, string[]>();
  #library?: Library;
  #given?: { library: Library; stamp: string; games: GamesByKey };
  #scan?: Promise<void>;
  #nextScanAt = 0;
  /** The same object for as long as nothing changes. Undefined until the first scan has ended. */
  shown?: ViewState;

  constructor(spec: FacetViewSpec, context: ViewContext, hooks: FacetViewHooks) {
    this.#spec = spec;
    this.#context = context;
    this.#hooks = hooks;
  }

  get warnings(): string[] {
    return [...this.#warningsByCause.values()].flat();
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
    return this.#readRecords(this.#library!);
  }

  async #rescan(): Promise<void> {
    const started = performance.now();
    const first = !this.#library;
    const options = { own: this.#context, previous: this.#library?.root, onOpen: this.#hooks.onOwnOpen };
    const { root, warnings } = await scanSource(this.#spec, options);
    const ended = performance.now();
    // The first scan reads sheets and zips, and so says little of what the next will cost.
    this.#nextScanAt = ended + Math.min((ended - started) * PAUSE_FACTOR, first ? 1000 : LONGEST_PAUSE_MS);
    this.#warningsByCause.set('source', warnings.slice(0, 10));
    dropGarbage();
    if (root !== this.#library?.root) this.#library = libraryOf(root, this.#spec);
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
        const stamp = sectionStamp(paths, { sort, collection });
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
    const named = (name: string): number[] => library.matcher.own(name);
    const facets = current<FacetIndex>('has', old?.facets, new Map(), () =>
      indexFacets(library, this.#givenIn(library), readOwn(paths, { sort: 'has', collection })),
    );
    const favorites = current('fav', old?.favorites, ascending([]), () =>
      ascending(valuesOf(paths, `fav/${collection}`).flatMap(named)),
    );
    const recents = current('rec', old?.recents, [], () => [
      ...new Set(recentsOf(paths, collection).flatMap((name) => named(name).slice(0, 1))),
    ]);
    const same = old?.facets === facets && old.favorites === favorites && old.recents === recents;
    this.shown = same ? old : { library, facets, favorites, recents };
    return this.shown;
  }
}
