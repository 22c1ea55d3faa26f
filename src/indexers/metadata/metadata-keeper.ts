// Keeps what is stored about a games folder in step with it: the records from its `metadata`, and its checksums.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { fsPath } from '../../base/bytes.ts';
import { contentStamp } from '../../base/change-stamp.ts';
import { digest } from '../../base/digest.ts';
import { problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import {
  checksumsStamp,
  folderKeyOf,
  readChecksums,
  type StoredChecksum,
  writeChecksums,
} from '../../store/facets/checksums.ts';
import { metadataImportName, readImports, removeImport, type StoredImport } from '../../store/facets/imports.ts';
import { currentChecksum, filePathOf, romFileOf } from '../games/game-checksums.ts';
import { type Game, pathOf } from '../games/library.ts';
import { possibleCopies, type PackRules } from '../games/packs.ts';
import type { GameFolder } from '../games/source-tree.ts';
import type { ViewMount } from '../walk/mount-guard.ts';
import { arcadeFilesOf } from './arcade-files.ts';
import { LoadGate } from './load-gate.ts';
import { type MetadataFile, MetadataFinder, type MetadataSpec } from './metadata-files.ts';
import { MetadataThread } from './metadata-thread.ts';

/** Raise this when the same files would give other records. They are then read again, once. */
const MATCHER_VERSION = 1;
/** A power cut costs at most this much hashing, and the card gets no more writes than this allows. */
const SAVE_EVERY_MS = 30_000;

/** The games of one scan. */
export interface ScannedGames {
  root: GameFolder;
  games: Game[];
}

export interface KeeperOptions {
  own?: ViewMount;
  /** Without it, no game is opened, and only the checksums that are already stored count. */
  hashes?: boolean;
  /** Is told a game's path before its file is opened. */
  onOpen?: (path: string) => void;
  /** Is awaited before each game is read, for reasons to wait that the gate does not see. */
  beforeHashing?: (signal: AbortSignal) => Promise<void>;
}

export class MetadataKeeper {
  readonly gate = new LoadGate();
  warnings: string[] = [];
  /** How many games still wait for their checksum. */
  toHash = 0;
  /** Resolves when the records have caught up with the names of the last scan. Hashing may still go on. */
  matched: Promise<unknown> = Promise.resolve();
  readonly #paths: Paths;
  readonly #spec: MetadataSpec & PackRules;
  readonly #options: KeeperOptions;
  readonly #finder: MetadataFinder;
  readonly #stopping = new AbortController();
  #latest?: ScannedGames;
  #running?: Promise<void>;
  /** What the last round worked on. Another round is needed only if the games or the metadata files differ. */
  #done?: { games: Game[]; files: string };

  constructor(paths: Paths, spec: MetadataSpec & PackRules, options: KeeperOptions = {}) {
    this.#paths = paths;
    this.#spec = spec;
    this.#options = options;
    this.#finder = new MetadataFinder(spec, options.own);
  }

  /** Resolves when hashing has caught up too. */
  get finished(): Promise<void> {
    return this.#running ?? Promise.resolve();
  }

  /** Call after each scan. It works in the background, and writes nothing if nothing has changed. */
  follow(scanned: ScannedGames): void {
    this.#latest = scanned;
    if (!this.#stopping.signal.aborted) this.#running ??= this.#run();
  }

  /** Saves the checksums that have been taken so far. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  async #run(): Promise<void> {
    for (let scanned = this.#latest; scanned && !this.#stopping.signal.aborted; scanned = this.#latest) {
      this.#latest = undefined;
      try {
        await this.#round(scanned);
      } catch (error) {
        if (!this.#stopping.signal.aborted) this.warnings = [`\`metadata\`: ${sentenceOf(problemOf(error))}`];
      }
      this.toHash = 0;
    }
    this.#running = undefined;
  }

  async #round(scanned: ScannedGames): Promise<void> {
    const matching = this.#matchIfChanged(scanned);
    this.matched = matching.catch(() => undefined);
    const files = await matching;
    if (!files || !this.#options.hashes) return;
    const { games } = scanned;
    const wanted = new Set([...this.#unnamed(games), ...possibleCopies(games, this.#spec)]);
    if (wanted.size > 0 && (await this.#hash([...wanted]))) await this.#match(games, files);
  }

  /** Returns the metadata files, unless there is nothing to do. */
  async #matchIfChanged({ root, games }: ScannedGames): Promise<MetadataFile[] | undefined> {
    const { files, warnings, isComplete } = await this.#finder.find(root, games);
    const filesStamp = digest([files, warnings]);
    if (this.#done?.games === games && this.#done.files === filesStamp) return undefined;
    this.#done = { games, files: filesStamp };
    this.warnings = warnings;
    if (!isComplete) return undefined;
    await this.#match(games, files);
    return files;
  }

  async #match(games: Game[], files: MetadataFile[]): Promise<void> {
    const paths = this.#paths;
    const spec = this.#spec;
    const arcadeFiles = arcadeFilesOf(spec, games);
    if (files.length === 0 && arcadeFiles.size === 0) return removeImport(paths, metadataImportName(spec));
    const names = createHash('sha256');
    for (const game of games) names.update(`${pathOf(game)}\0`);
    for (const file of arcadeFiles.values())
      names.update(await fs.stat(fsPath(file), { bigint: true }).then(contentStamp, () => ''));
    // Not the files' paths, which change with the place at which a disk or the view is mounted.
    const read = files.map(({ name, stamp }) => [name, stamp]);
    const stamp = digest([MATCHER_VERSION, read, names.digest('hex'), checksumsStamp(paths, folderKeyOf(spec))]);
    if (this.#stored()?.head.stamp === stamp) return;
    const thread = new MetadataThread(this.gate.paused, this.#stopping.signal);
    await thread.importMetadata({ paths, spec, files, games, stamp }).finally(() => thread.end());
  }

  #stored(): StoredImport | undefined {
    return readImports(this.#paths, { collection: this.#spec.collection, name: metadataImportName(this.#spec) })[0];
  }

  #unnamed(games: Game[]): Game[] {
    const stored = this.#stored();
    if (!stored?.head.metadata?.unnamed) return [];
    return stored.body().unnamed?.flatMap((position) => games[position] ?? []) ?? [];
  }

  /** Reads those of the games whose checksum is missing or out of date. Says whether it stored any. */
  async #hash(games: Game[]): Promise<boolean> {
    const { signal } = this.#stopping;
    const folderKey = folderKeyOf(this.#spec);
    const table = readChecksums(this.#paths, folderKey);
    const taken = new Map<string, StoredChecksum>();
    let savedAt = performance.now();
    let hasSaved = false;
    const save = (): void => {
      savedAt = performance.now();
      if (taken.size === 0) return;
      table.put(taken);
      taken.clear();
      writeChecksums(this.#paths, folderKey, table);
      hasSaved = true;
    };
    let thread: MetadataThread | undefined;
    this.toHash = games.filter((game) => romFileOf(game) && !table.get(pathOf(game))).length;
    try {
      for (const game of games) {
        const rom = romFileOf(game);
        await this.#options.beforeHashing?.(signal);
        await this.gate.open(signal);
        signal.throwIfAborted();
        if (!rom || (await currentChecksum(table, game))) continue;
        if (!thread) {
          thread = new MetadataThread(this.gate.paused, signal);
          await thread.lowerPriority();
        }
        await this.gate.open(signal);
        this.#options.onOpen?.(filePathOf(game));
        const checksum = await thread.checksumOf(rom);
        if (checksum) taken.set(pathOf(game), checksum);
        this.toHash = Math.max(0, this.toHash - 1);
        if (performance.now() - savedAt > SAVE_EVERY_MS) save();
      }
    } finally {
      thread?.end();
      save();
    }
    return hasSaved;
  }
}
