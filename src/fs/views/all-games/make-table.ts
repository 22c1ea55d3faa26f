import type { Paths } from '../../../base/paths.ts';
import { isZip } from '../../../indexers/games/file-roles.ts';
import { pathOf, wholeFolderOf } from '../../../indexers/games/library.ts';
import { LEFT_OUT } from '../../../indexers/games/packs.ts';
import { type GameFolder, realPathIn, scanSource } from '../../../indexers/games/source-tree.ts';
import { ARCADE } from '../../../indexers/games/system-table.ts';
import { launchOf } from '../../../indexers/games/systems.ts';
import { MetadataFinder } from '../../../indexers/metadata/metadata-files.ts';
import { backgroundReader } from '../../../mister/background-reads.ts';
import { gamesWithFacets } from '../facets/games-with-facets.ts';
import { type Library, libraryOf } from '../facets/library.ts';
import { goneWarnings, markedGames } from '../facets/marked-games.ts';
import { MarksKeeper } from '../facets/marks-keeper.ts';
import type { FacetViewSpec } from '../facets/spec.ts';
import type { StoredTable } from './game-table.ts';
import { filesStamp, ownFacetsStamp, recordsStamp, type TableInputs } from './table-stamps.ts';

/** Reads a games folder as its view would, and lets its favourites and plays follow files that were renamed. */
export async function makeTable(spec: FacetViewSpec, paths: Paths, onFolder: () => void): Promise<StoredTable> {
  const hooks = { onOwnOpen: await backgroundReader(paths, spec) };
  const scanned = await scanSource(spec, { onOpen: hooks.onOwnOpen, onFolder });
  const inputs = await inputsOf(spec, libraryOf(scanned.root, spec));
  // The stamps are taken first, so that whatever changes from here on makes the table out of date.
  const files = await filesStamp(spec.source, inputs);
  const ownFacets = ownFacetsStamp(paths, spec);
  const { library, facets, warnings } = await gamesWithFacets(spec, { paths }, hooks, scanned.root);
  // Favourites change while the table does not, so it is for its readers to name those that are gone.
  const { collection } = spec;
  const gone = goneWarnings(markedGames(paths, { sort: 'fav', collection }, library), collection);

  if (scanned.warnings.length === 0) {
    const marks = new MarksKeeper(spec, { paths, log: (line) => warnings.push(line) }, hooks);
    await marks.follow(library);
    await marks.close();
  }
  const stamps = { files: library.root === scanned.root ? files : '', records: recordsStamp(paths, spec, ownFacets) };

  const { games, system } = library;
  const standIns = unlistedIn(library);
  const listed = (positions: Uint32Array): number[] => [...positions].filter((position) => !standIns.has(position));
  return {
    paths: games.map(pathOf),
    namesakes: games.flatMap((game, position) => (game.id === game.name ? [] : position)),
    folders: games.flatMap((game, position): StoredTable['folders'] =>
      wholeFolderOf(game) ? [[position, (system && launchOf(system, game)?.path) ?? '']] : [],
    ),
    standIns: [...standIns],
    facets: Array.from(facets, ([facet, values]) => [
      facet,
      Array.from(values, ([value, positions]) => [value, listed(positions)]),
    ]),
    mayHang: library.root.mayHang,
    inputs,
    stamps,
    warnings: warnings.filter((warning) => !gone.includes(warning)),
  };
}

/** Arcade games of one name share their saves, and other tools copy them into many folders. So they count as one. */
function unlistedIn({ games, standIns, system, matcher }: Library): Map<number, number> {
  const unlisted = new Map<number, number>();
  games.forEach((game, position) => {
    const isArcadeCopy = system === ARCADE && game.id !== game.name;
    const standIn = isArcadeCopy ? (matcher.own(game.name)[0] ?? LEFT_OUT) : (standIns?.[position] ?? position);
    if (standIn !== position) unlisted.set(position, standIn);
  });
  return unlisted;
}

async function inputsOf(spec: FacetViewSpec, { root, games }: Library): Promise<TableInputs> {
  const folders = foldersBelow(root);
  const packs = folders.flatMap((folder) =>
    [...folder.containers.keys()].filter(isZip).map((name) => realPathIn(folder, name)),
  );
  const metadata = await new MetadataFinder(spec).find(root, games);
  for (const source of spec.metadata?.filter((folder) => folder !== spec.source) ?? []) {
    const scanned = await scanSource({ source, recursive: true, archives: false, ignore: [] });
    folders.push(...foldersBelow(scanned.root));
  }
  return { folders: folders.map(({ real }) => real), files: [...packs, ...metadata.files.map(({ path }) => path)] };
}

function foldersBelow(root: GameFolder): GameFolder[] {
  return [root, ...[...root.folders.values()].flatMap(foldersBelow)];
}
