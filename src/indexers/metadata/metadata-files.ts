// Finds the DATs, gamelists and tables in a view's `metadata` folders.
import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { contentStamp } from '../../base/change-stamp.ts';
import { childOf } from '../../base/entry-path.ts';
import { codeOf } from '../../base/error.ts';
import { type DatSystem, systemOfFile, systemsInFolder, systemsNamedBy } from '../../formats/facets/dat-systems.ts';
import { foldName, stemOf } from '../../store/facets/game-names.ts';
import type { Game } from '../games/library.ts';
import { type GameFolder, realPathIn, scanSource } from '../games/source-tree.ts';
import type { ViewMount } from '../walk/mount-guard.ts';

const METADATA_FILE = /\.(dat|xml|csv|tsv)$/i;
/** A computer core's games may have thousands of `.dat` files, and each would be opened. */
const MAX_FILES = 500;

export interface MetadataSpec {
  source: string;
  collection: string;
  /** Folders, or single files. */
  metadata?: readonly string[];
  /** The folders are a default, so it is no fault if one is missing. */
  isDefaultMetadata?: boolean;
  /** Files that a FacetImport reads, by its own rules. */
  importedFiles?: readonly string[];
}

export interface MetadataFile {
  path: string;
  /** Its path from the folder in which it was found. */
  name: string;
  stamp: string;
  /** It lies in the games folder, so its rows count from its own folder. */
  isAmongGames: boolean;
  /** The systems that its name or a folder above it speaks of. */
  systems?: string[];
  /** Its name or its place says that it is meant for these games. */
  isForThese: boolean;
}

/** The systems of a games folder, by its name, or else by its files' extensions. Empty if neither tells. */
export function systemsOf({ source, collection }: MetadataSpec, games: readonly Game[]): DatSystem[] {
  const named = [collection, basename(source)].flatMap(systemsInFolder);
  return [...new Set(named.length > 0 ? named : games.flatMap((game) => systemOfFile(game.name) ?? []))];
}

/** Lists the metadata files of one games folder. It remembers the folders, so that asking again is cheap. */
export class MetadataFinder {
  readonly #spec: MetadataSpec;
  readonly #own?: ViewMount;
  readonly #trees = new Map<string, GameFolder>();
  readonly #filesByTree = new WeakMap<GameFolder, [name: string, path: string][]>();

  constructor(spec: MetadataSpec, own?: ViewMount) {
    this.#spec = spec;
    this.#own = own;
  }

  /** `isComplete` is false if a folder could not be read, which must not be taken for an empty one. */
  async find(
    root: GameFolder,
    games: readonly Game[],
  ): Promise<{ files: MetadataFile[]; warnings: string[]; isComplete: boolean }> {
    const { source, metadata = [], importedFiles = [], isDefaultMetadata } = this.#spec;
    const found = { files: [] as MetadataFile[], warnings: [] as string[], isComplete: true };
    const seen = new Set(importedFiles.map(foldName));
    let systems: DatSystem[] | undefined;
    for (const folder of metadata) {
      const listed = folder === source ? { files: this.#filesIn(root), warnings: [] } : await this.#list(folder);
      if (!listed && !isDefaultMetadata) found.warnings.push(`\`metadata\`: there is no ${folder}`);
      found.warnings.push(...(listed?.warnings ?? []));
      found.isComplete &&= !listed?.warnings.length;
      for (const [name, path] of listed?.files ?? []) {
        if (seen.has(foldName(`${folder}/${name}`)) || seen.has(foldName(path))) continue;
        seen.add(foldName(path));
        systems ??= systemsOf(this.#spec, games);
        const purpose = folder === source ? { isForThese: true } : this.#purposeOf(name, systems);
        const stats = purpose && (await fs.stat(fsPath(path), { bigint: true }).catch(() => undefined));
        if (!stats) continue;
        if (found.files.length === MAX_FILES) {
          found.warnings.push(`\`metadata\`: only the first ${MAX_FILES} files are read; ${folder}/${name} is not`);
          break;
        }
        found.files.push({ path, name, stamp: contentStamp(stats), isAmongGames: folder === source, ...purpose });
      }
    }
    return found;
  }

  /** Undefined for a file that is meant for another system. Its own name counts first, and then its folders'. */
  #purposeOf(name: string, own: DatSystem[]): Pick<MetadataFile, 'systems' | 'isForThese'> | undefined {
    const { collection, source } = this.#spec;
    for (const part of [stemOf(name), ...name.split('/').slice(0, -1).reverse()]) {
      if ([collection, basename(source)].map(foldName).includes(foldName(part))) return { isForThese: true };
      const named = systemsNamedBy(part);
      if (!named) continue;
      const isForThese = named.some((system) => own.includes(system));
      return isForThese || own.length === 0 ? { isForThese, systems: named.map((system) => system.name) } : undefined;
    }
    return { isForThese: false };
  }

  /** Undefined if there is no such folder. */
  async #list(folder: string): Promise<{ files: [name: string, path: string][]; warnings: string[] } | undefined> {
    try {
      if ((await fs.stat(fsPath(folder))).isFile()) return { files: [[basename(folder), folder]], warnings: [] };
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
    }
    const spec = { source: folder, recursive: true, archives: false, ignore: [] };
    const { root, warnings } = await scanSource(spec, { own: this.#own, previous: this.#trees.get(folder) });
    this.#trees.set(folder, root);
    return { files: this.#filesIn(root), warnings: warnings.slice(0, 3) };
  }

  /** Those nearest to the top come first. */
  #filesIn(root: GameFolder): [name: string, path: string][] {
    let files = this.#filesByTree.get(root);
    if (files) return files;
    files = [];
    const folders = [root];
    for (const folder of folders) {
      for (const name of folder.names.files) {
        if (METADATA_FILE.test(name)) files.push([childOf(folder.path, name), realPathIn(folder, name)]);
      }
      for (const inner of folder.folders.values()) folders.push(inner);
    }
    this.#filesByTree.set(root, files);
    return files;
  }
}
