import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { AlcoveError, codeOf, problemOf, sentenceOf, unlessMissing } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { type DatSystem, systemsInFolder } from '../../formats/facets/dat-systems.ts';
import { isExtra, isFirmware, isHidden } from '../../indexers/games/file-roles.ts';
import { fetchDat, LIBRETRO_CREDIT, LIBRETRO_URL, libretroFilesOf } from '../../indexers/metadata/libretro.ts';
import { cardMetadataFolder } from '../../mister/core-metadata.ts';
import { findGamesFolder, gamesFolderNames } from '../../mister/games-folders.ts';
import { localDisks } from '../../mister/local-disks.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';

export interface MetadataFetch {
  /** The folder that holds the files. */
  folder: string;
  files: FetchedFile[];
  credit: string;
}

export interface FetchedFile {
  system: string;
  /** From `folder`. */
  path: string;
  /** `absent`: libretro has no such file. `failed`: any earlier copy is kept. `wanted`: only in a dry run. */
  state: 'fetched' | 'unchanged' | 'absent' | 'failed' | 'wanted';
  reason?: string;
}

/** Fetches libretro's metadata for the games folders that are named, or else for the systems on a MiSTer's disks. */
export const metadata = defineOperation({
  name: 'metadata',
  access: 'write',
  input: inputSchema([0, Infinity], { from: TEXT, to: TEXT, dryRun: FLAG }),
  async run({ args, from, to, dryRun }, context): Promise<MetadataFetch> {
    const base = addressOf(from ?? (process.env.ALCOVE_METADATA_URL || LIBRETRO_URL));
    const folder = join(destinationOf(to, context), 'libretro');
    const systems = args.length > 0 ? args.flatMap(systemsNamed) : await systemsOnBoard(context.paths.misterRoot);
    const files = [...new Set(systems)].flatMap((system) =>
      libretroFilesOf(system).map((path): FetchedFile => ({ system: system.name, path, state: 'wanted' })),
    );
    if (!dryRun) await fetchAll(files, base, folder, context);
    return { folder, files, credit: LIBRETRO_CREDIT.join('\n') };
  },
  publish: (result) => result,
});

async function fetchAll(files: FetchedFile[], base: string, folder: string, context: OperationContext): Promise<void> {
  const { signal, emit } = context;
  const label = 'libretro';
  try {
    for (const [done, file] of files.entries()) {
      emit({ type: 'progress', label, progress: { activity: 'fetching', done, total: files.length, unit: 'entries' } });
      const url = `${base}/${file.path.split('/').map(encodeURIComponent).join('/')}`;
      try {
        file.state = await fetchDat(url, join(folder, file.path), signal);
      } catch (error) {
        // With no network, each further file would wait just as long.
        if (signal.aborted || codeOf(error) === 'disconnected') throw error;
        file.state = 'failed';
        file.reason = sentenceOf(problemOf(error));
      }
    }
  } finally {
    emit({ type: 'progress', label, progress: undefined });
    if (fs.existsSync(folder)) writeCredits(join(folder, 'CREDITS.txt'));
  }
  if (files.length > 0 && files.every(({ state }) => state === 'absent')) {
    throw new AlcoveError('not-found', `${base} has none of libretro's files for these systems`, {
      remedy: "A mirror's address is that of its `metadat` folder, which holds `no-intro` and `genre`.",
    });
  }
}

function writeCredits(file: string): void {
  // Lines end in CRLF, since the file may be read in Notepad.
  const text = `${LIBRETRO_CREDIT.join('\r\n')}\r\n`;
  if (unlessMissing(() => fs.readFileSync(file, 'utf8')) === text) return;
  sweepTemporaries(dirname(file));
  writeAtomic(file, text, 0o644);
}

function addressOf(text: string): string {
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new AlcoveError('usage', `"${text}" is not a web address`);
  return text.replace(/\/+$/, '');
}

function destinationOf(to: string | undefined, { paths, cwd }: OperationContext): string {
  if (to !== undefined) return resolvePath(to, cwd, paths.home);
  if (fs.existsSync(`${paths.misterRoot}/media/fat`)) return cardMetadataFolder(paths.misterRoot);
  throw new AlcoveError('usage', 'this is not a MiSTer, so the systems and a folder must be given', {
    remedy: 'For example: alcove metadata NES SNES --to ~/roms/metadata',
  });
}

function systemsNamed(folder: string): DatSystem[] {
  const systems = systemsInFolder(folder);
  if (systems.length > 0) return systems;
  throw new AlcoveError('usage', `no system is known for "${folder}"`, {
    remedy: "Name it as a MiSTer's games folder is named, such as NES, MegaDrive or PSX.",
  });
}

/** An updater makes a folder for every core, so only those with more than firmware and the like count. */
async function systemsOnBoard(misterRoot: string): Promise<DatSystem[]> {
  const disks = localDisks(misterRoot);
  const mayBeGame = (name: string): boolean =>
    !isHidden(name) && !isFirmware(name) && !isExtra(name) && !/^(###|palettes$)/i.test(name);
  const names = new Set([...(await gamesFolderNames(disks)), ...(await disks.namesIn(`${misterRoot}/media/fat`))]);
  const systems: DatSystem[] = [];
  for (const name of [...names].filter((each) => systemsInFolder(each).length > 0)) {
    const folder = await findGamesFolder(name, disks);
    if (folder && (await disks.namesIn(folder)).some(mayBeGame)) systems.push(...systemsInFolder(name));
  }
  return systems;
}
