import os from 'node:os';
import type { Paths } from '../../../base/paths.ts';
import { readMra } from '../../../formats/facets/mra.ts';
import { playingFile, writePlaying } from '../../../mister/now-playing.ts';
import { readIdentities } from '../../../store/facets/identities.ts';
import { recordPlay } from '../../../store/facets/write.ts';
import { type MarkSection, rememberIdentity } from '../facets/marked-games.ts';
import type { GameRef } from './game-table.ts';
import { isArcade, realPathOf } from './launchers.ts';

/**
 * Records a launch as a play, and tells the displays. The core's own view can't be relied on for that, since it may
 * not be mounted yet when a launcher loads its game.
 */
export async function recordLaunch(paths: Paths, game: GameRef): Promise<void> {
  const { table, position, rom } = game;
  const section: MarkSection = { sort: 'rec', collection: table.spec.collection };
  const name = rom === undefined ? table.recordNameAt(position) : rom.slice(rom.lastIndexOf('/') + 1);
  const path = rom === undefined ? table.pathAt(position) : `${table.pathAt(position)}/${rom}`;
  writePlaying(playingFile(paths), { core: await coreNameOf(game), game: name, launchedAt: os.uptime() });
  await recordPlay(paths, section.collection, name);
  // The game is loading, so its contents are left for the next scan to read.
  if (readIdentities(paths, section).get(name)?.path !== path) await rememberIdentity(paths, section, name, { path });
}

/** What the MiSTer will call the core. */
async function coreNameOf(game: GameRef): Promise<string> {
  const { system, spec } = game.table;
  if (isArcade(game.table)) return (await readMra(realPathOf(game))).setName;
  return system?.core ?? system?.folder ?? spec.collection;
}
