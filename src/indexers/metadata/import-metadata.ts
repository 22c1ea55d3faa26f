// Reads the metadata files of a games folder, and stores what they say of its games as an import.
import { parentOf } from '../../base/entry-path.ts';
import { problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { type DatSystem, systemOfFile, systemsNamedBy } from '../../formats/facets/dat-systems.ts';
import { readFacetFile } from '../../formats/facets/facet-file.ts';
import type { FacetData } from '../../formats/facets/facet-rows.ts';
import { readMra } from '../../formats/facets/mra.ts';
import { folderKeyOf, readChecksums } from '../../store/facets/checksums.ts';
import {
  commitImport,
  type ImportHead,
  metadataImportName,
  stageImport,
  stagingFile,
} from '../../store/facets/imports.ts';
import { splitFacet } from '../../store/facets/keys.ts';
import { NameTable } from '../../store/facets/table.ts';
import { romFileOf } from '../games/game-checksums.ts';
import { type Game, pathOf } from '../games/library.ts';
import { arcadeFilesOf } from './arcade-files.ts';
import { type Description, describeGames, type Source } from './describe-games.ts';
import { type MetadataFile, type MetadataSpec, systemsOf } from './metadata-files.ts';

const MAX_WARNINGS = 10;

export interface MetadataOrder {
  paths: Paths;
  spec: MetadataSpec;
  files: MetadataFile[];
  games: Game[];
  /** Stands for the files, the games and their checksums, as they are now. */
  stamp: string;
}

type FileSource = Source & { file: MetadataFile };

export async function importMetadata({ paths, spec, files, games, stamp }: MetadataOrder): Promise<void> {
  const { sources, faults, doubts } = await readSources(spec, files, systemsOf(spec, games));
  const checksums = readChecksums(paths, folderKeyOf(spec));
  const description = describeGames(games, sources, (game) => {
    const checksum = checksums.get(pathOf(game));
    return checksum?.size ? [checksum.crc32, ...checksum.variants] : [];
  });
  const arcadeFiles = arcadeFilesOf(spec, games);
  // No DAT has the checksum of an `.mra`.
  const unnamed = description.unnamed.filter(({ game, position }) => romFileOf(game) && !arcadeFiles.has(position));
  const isFinal = unnamed.every(({ game }) => checksums.get(pathOf(game)));
  if (isFinal && games.length > 0) faults.push(...unmatchedWarnings(spec, sources, description));

  for (const [position, file] of arcadeFiles) await describeByMra(description, position, file);

  const table = new NameTable();
  const folders: string[] = [];
  games.forEach((game, position) => {
    const keys = description.keys[position] ?? new Set();
    for (const key of keys) table.add(key, game.id);
    if (table.names.length > folders.length) folders.push(parentOf(pathOf(game)) || '.');
  });
  const head: ImportHead = {
    name: metadataImportName(spec),
    collection: spec.collection,
    specHash: '',
    stamp,
    rows: description.isDescribed.filter(Boolean).length,
    records: table.size,
    facets: [...new Set([...table.keys.keys()].map((key) => splitFacet(key)[0]))].sort(),
    warnings: [...faults, ...doubts].slice(0, MAX_WARNINGS),
    metadata: { files: sources.length + arcadeFiles.size, unnamed: unnamed.length, faults: faults.length },
  };
  const staged = stagingFile(paths);
  stageImport(staged, head, { ...table.pack(), folders, bare: [], unnamed: unnamed.map(({ position }) => position) });
  commitImport(paths, staged, head);
}

/** An arcade game's own file gives the facets that no other has given it. */
async function describeByMra({ keys, isDescribed }: Description, position: number, file: string): Promise<void> {
  const known = keys[position] ?? new Set();
  const facets = new Set([...known].map((key) => splitFacet(key)[0]));
  for (const key of (await readMra(file)).keys) if (!facets.has(splitFacet(key)[0])) known.add(key);
  if (known.size > 0) isDescribed[position] = true;
}

/** A file that can't be read is left out with a warning, so that the others still count. */
async function readSources(
  { source }: MetadataSpec,
  files: MetadataFile[],
  own: DatSystem[],
): Promise<{ sources: FileSource[]; faults: string[]; doubts: string[] }> {
  const faults: string[] = [];
  const doubts: string[] = [];
  const sources: FileSource[] = [];
  for (const file of files) {
    // Among games, a `.dat` or an `.xml` may well belong to a game or to the core.
    const mayBeOther = file.isAmongGames && !/(^|\/)gamelist\.xml$/i.test(file.name);
    const shownPath = file.isAmongGames ? `${source}/${file.name}` : file.path;
    let data: FacetData;
    try {
      data = await readFacetFile(file.path, { facets: 'suited' });
    } catch (error) {
      if (!mayBeOther) faults.push(sentenceOf(problemOf(error)).replace(file.path, () => shownPath));
      continue;
    }
    const systems = systemsIn(file, data);
    const isOwn = file.isForThese || systems?.some((system) => own.includes(system));
    if (!isOwn && systems && own.length > 0) continue;
    if (!mayBeOther) doubts.push(...data.warnings.map((warning) => `${shownPath}: ${warning}`));
    if (file.isAmongGames) countFromFolder(data, parentOf(file.name));
    const system = systems?.length === 1 && data.checksums.length > 0 ? systems[0] : undefined;
    sources.push({ file: { ...file, path: shownPath }, data, system, isInDoubt: !isOwn && systems !== undefined });
  }
  return { sources, faults, doubts };
}

/** By the file's name, else by the title in it, else by the extensions of its rows. Empty for the arcade. */
function systemsIn(file: MetadataFile, { title, table, bare, isArcadeTable }: FacetData): DatSystem[] | undefined {
  const named = file.systems?.flatMap((name) => systemsNamedBy(name) ?? []) ?? systemsNamedBy(title ?? '');
  if (named) return named;
  const names = [...table.names, ...bare];
  const known = names.flatMap((name) => systemOfFile(name) ?? []);
  if (known.length * 2 > names.length) return [...new Set(known)];
  return isArcadeTable ? [] : undefined;
}

/** A gamelist in a sub-folder gives its paths from there. */
function countFromFolder(data: FacetData, folder: string): void {
  if (!folder) return;
  data.folders = data.folders?.map((given) => {
    if (given === '.') return folder;
    return given === '' || given.startsWith('/') ? given : `${folder}/${given}`;
  });
}

/** A list of a few series may rightly miss a small collection. So a file is named if it is a gamelist, or if all miss. */
function unmatchedWarnings({ source }: MetadataSpec, sources: FileSource[], { matched }: Description): string[] {
  const allMiss = matched.every((count) => count === 0);
  return sources.flatMap(({ file, data }, at) => {
    const example = data.table.names[0] ?? data.bare[0];
    const isExpected = file.isAmongGames ? /gamelist\.xml$/i.test(file.name) : file.isForThese && allMiss;
    if (matched[at] !== 0 || !isExpected || example === undefined) return [];
    return `No row of ${file.path} matches a game in ${source}; the first is "${example}".`;
  });
}
