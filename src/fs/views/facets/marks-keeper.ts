// Writes a view's favourites and recent plays, and keeps each with its game when files are renamed or moved.
import { extensionOf } from '../../../base/entry-path.ts';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import { isDisc, isZip } from '../../../indexers/games/file-roles.ts';
import { stampOf } from '../../../indexers/games/game-contents.ts';
import { type Game, pathOf, wholeFolderOf } from '../../../indexers/games/library.ts';
import { listedAmong } from '../../../indexers/games/packs.ts';
import { folderKeyOf, readChecksums } from '../../../store/facets/checksums.ts';
import { editIdentities, type Identities, type Identity, readIdentities } from '../../../store/facets/identities.ts';
import { watchFavorites } from '../../../store/facets/watch-favorites.ts';
import { readSection } from '../../../store/facets/read.ts';
import { deleteRecord, putRecord, recordPlay, renameRecords } from '../../../store/facets/write.ts';
import type { ViewContext } from '../view.ts';
import { GameFinder } from './game-finder.ts';
import type { Library } from './library.ts';
import { type MarkedGame, markedGames, type MarkSection, rememberIdentity } from './marked-games.ts';
import type { FacetViewHooks, FacetViewSpec } from './spec.ts';

/** A larger ROM may still be loading when its play is recorded, so it is read when the view is next mounted. */
const READ_AT_PLAY_BYTES = 4 * 1024 * 1024;
const MISSING = 'missing';

/** A game that was played. `rom` is the path of a ROM in it, if the game is a zip of many. */
export interface Play {
  game: Game;
  rom?: string;
}

type KeeperContext = Pick<ViewContext, 'paths' | 'log'>;

interface Followed {
  game?: Game;
  identity: Identity;
}

export class MarksKeeper {
  readonly #spec: FacetViewSpec;
  readonly #context: KeeperContext;
  readonly #hooks: FacetViewHooks;
  readonly #closing = new AbortController();
  /** How each record's file looked when it was last dealt with. Two views of one collection would else undo each other's work for ever. */
  readonly #handled = new Map<string, string>();
  #library?: Library;
  #isRoundWaiting = false;
  #rounds: Promise<void> = Promise.resolve();
  readonly #unwatch: () => void;

  constructor(spec: FacetViewSpec, context: KeeperContext, hooks: FacetViewHooks) {
    this.#spec = spec;
    this.#context = context;
    this.#hooks = hooks;
    // A favourite from `alcove db` or a display must be read before its file is renamed, and no listing may come by then.
    this.#unwatch = watchFavorites(context.paths, () => {
      if (this.#library) void this.follow(this.#library);
    });
  }

  async setFavorite(library: Library, position: number, on: boolean): Promise<void> {
    const { paths } = this.#context;
    const section = this.#section('fav');
    const key = `fav/${section.collection}`;
    const game = library.games[position]!;
    if (on) {
      await putRecord(paths, key, game.id);
      await rememberIdentity(paths, section, game.id, await this.#finder(library).identify(game));
      return;
    }
    const isThisGame = (positions: number[]): boolean =>
      positions.includes(position) || listedAmong(library.standIns, positions).includes(position);
    const marks = markedGames(paths, section, library);
    const imported = readSection(paths, section).imported.flatMap((table) => table.get(''));
    const others = new Set(marks.flatMap(({ name, positions }) => (isThisGame(positions) ? [] : name)));
    const names = [
      game.id,
      ...marks.map(({ name }) => name),
      ...imported.filter((name) => isThisGame(library.matcher.own(name))),
    ].filter((name) => !others.has(name));
    if (names.length > 0) await deleteRecord(paths, key, ...names);
  }

  /** The record is written before anything is read, so that a power cut loses no play. */
  async recordPlay(library: Library, { game, rom }: Play): Promise<void> {
    const { paths } = this.#context;
    const section = this.#section('rec');
    const name = playedName({ game, rom });
    const path = rom === undefined ? pathOf(game) : `${pathOf(game)}/${rom}`;
    const stamp = await stampOf(game);
    this.#handled.set(`rec/${name}`, lookOf(game, stamp));
    await recordPlay(paths, section.collection, name);
    if (readIdentities(paths, section).get(name)?.path === path) return;
    const isQuick = (stamp?.size ?? 0) <= READ_AT_PLAY_BYTES || isDisc(game.name) || isZip(game.name);
    const mayRead = rom === undefined && (isQuick || wholeFolderOf(game));
    await rememberIdentity(paths, section, name, mayRead ? await this.#finder(library).identify(game) : { path });
  }

  /** Looks for every marked game in this scan. It writes only what has changed, and never fails. */
  follow(library: Library): Promise<void> {
    if (library !== this.#library) this.#forgetMissing();
    this.#library = library;
    // Calls that come during a round share the next one.
    if (!this.#isRoundWaiting) this.#rounds = this.#rounds.then(() => this.#round(library));
    this.#isRoundWaiting = true;
    return this.#rounds;
  }

  async #round(library: Library): Promise<void> {
    this.#isRoundWaiting = false;
    for (const sort of ['fav', 'rec'] as const) {
      await this.#followSection(this.#section(sort), this.#library ?? library).catch((error: unknown) => {
        if (this.#closing.signal.aborted) return;
        this.#context.log(`could not follow the marked games: ${sentenceOf(problemOf(error))}`);
      });
    }
  }

  /** Resolves when no game is being looked for. */
  get settled(): Promise<void> {
    return this.#rounds;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#unwatch();
    await this.#rounds;
  }

  async #followSection(section: MarkSection, library: Library): Promise<void> {
    const { paths } = this.#context;
    const finder = this.#finder(library);
    const marks = markedGames(paths, section, library);
    const taken = new Set(marks.map(({ name }) => name));
    const changed: Identities = new Map();
    const renames = new Map<string, string>();
    for (const mark of marks) {
      if (this.#closing.signal.aborted) break;
      const followed = await this.#followOne(`${section.sort}/${mark.name}`, mark, library, finder);
      if (!followed) continue;
      const { game, identity } = followed;
      changed.set(mark.name, identity);
      // A record keeps its name while another has the new one. Its identity still leads to the right game.
      if (!game || !mark.identity || taken.has(game.id)) continue;
      taken.add(game.id);
      changed.set(game.id, identity);
      renames.set(mark.name, game.id);
    }
    if (changed.size === 0) return;
    // Both names have the identity before the record changes, so a power cut between the two writes loses nothing.
    await editIdentities(paths, section, (known) => {
      for (const [name, identity] of changed) known.set(name, identity);
    });
    await renameRecords(paths, section, renames);
  }

  /** Undefined if there is nothing new to store. */
  async #followOne(key: string, mark: MarkedGame, library: Library, finder: GameFinder): Promise<Followed | undefined> {
    const { identity, positions } = mark;
    const game = positions.length === 1 ? library.games[positions[0]!] : undefined;
    if (!identity) return game && { game, identity: await finder.identify(game) };
    const stamp = game && (await stampOf(game));
    const look = game ? lookOf(game, stamp) : MISSING;
    if (this.#handled.get(key) === look) return undefined;
    this.#handled.set(key, look);

    if (!game) {
      if (identity.missedIn === finder.digest) return undefined;
      const moved = (await finder.search(identity)) ?? finder.convertedDisc(identity);
      if (!moved) return { identity: { ...identity, missedIn: finder.digest } };
      return { game: moved, identity: await finder.identify(moved) };
    }
    // The record is of one ROM in this zip, or the file can't be reached just now.
    if (pathOf(game) !== identity.path || !stamp) return undefined;
    if (stamp.size === identity.size && stamp.mtimeMs === identity.mtimeMs) {
      const hasLostName = library.games.some((other) => other.id === mark.name && other !== game);
      return hasLostName ? { game, identity } : undefined;
    }
    const now = await finder.identify(game);
    // A disk image changes in use, and its record must not go to an unused copy.
    const isDisk = library.system?.disks?.includes(extensionOf(game.name));
    const moved = now.contents === identity.contents || isDisk ? undefined : await finder.search(identity);
    return moved ? { game: moved, identity: await finder.identify(moved) } : { game, identity: now };
  }

  #forgetMissing(): void {
    for (const [key, look] of this.#handled) if (look === MISSING) this.#handled.delete(key);
  }

  #finder(library: Library): GameFinder {
    return new GameFinder(library, {
      checksums: () => readChecksums(this.#context.paths, folderKeyOf(this.#spec)),
      onOpen: this.#hooks.onOwnOpen,
      signal: this.#closing.signal,
    });
  }

  #section(sort: MarkSection['sort']): MarkSection {
    return { sort, collection: this.#spec.collection };
  }
}

function lookOf(game: Game, stamp: object | undefined): string {
  return JSON.stringify([game.id, pathOf(game), stamp]);
}

/** What the record of a play says. */
export function playedName({ game, rom }: Play): string {
  return rom === undefined ? game.id : rom.slice(rom.lastIndexOf('/') + 1);
}
