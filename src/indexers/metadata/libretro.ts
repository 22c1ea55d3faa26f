// Fetches files of libretro's database. For each system it has a list of names and checksums, and side files keyed by CRC.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile, sweepTemporaries } from '../../base/atomic-write.ts';
import { AlcoveError, codeOf, unlessMissing } from '../../base/error.ts';
import { looksLikeClrmamepro } from '../../formats/facets/clrmamepro.ts';
import type { DatSystem } from '../../formats/facets/dat-systems.ts';
import { readFacetFile } from '../../formats/facets/facet-file.ts';

export const LIBRETRO_URL = 'https://raw.githubusercontent.com/libretro/libretro-database/master/metadat';

export const LIBRETRO_CREDIT = [
  'These files are from libretro-database, by the libretro contributors:',
  '  https://github.com/libretro/libretro-database',
  'Their names and checksums come from No-Intro and Redump. They are unchanged, and licensed under CC BY-SA 4.0:',
  '  https://creativecommons.org/licenses/by-sa/4.0/',
];

const SIDE_FILES = ['genre', 'releaseyear', 'maxusers', 'developer', 'publisher', 'franchise'];
/** The largest of these files has a few megabytes. */
const MAX_BYTES = 32 * 1024 * 1024;
const SILENCE_MS = 30_000;

/** A system's files, as paths below the address. Not every system has them all. */
export function libretroFilesOf({ name, list }: DatSystem): string[] {
  return [list, ...SIDE_FILES].map((folder) => `${folder}/${name}.dat`);
}

/**
 * Puts the file at `url` in the place of `file`, if it is a whole DAT and differs. Whatever fails, `file` stays as it was.
 * Throws `disconnected` if the server can't be reached at all.
 */
export async function fetchDat(
  url: string,
  file: string,
  signal: AbortSignal,
): Promise<'fetched' | 'unchanged' | 'absent'> {
  const bytes = await download(url, signal);
  if (!bytes) return 'absent';
  if (unlessMissing(() => fs.readFileSync(file))?.equals(bytes)) return 'unchanged';
  // A hotel's login page, for one, comes with a status of 200.
  if (!looksLikeClrmamepro(bytes.toString('utf8', 0, 4096)))
    throw new AlcoveError('bad-input', 'the answer is not a DAT');
  fs.mkdirSync(dirname(file), { recursive: true });
  sweepTemporaries(dirname(file));
  await replaceFile(file, async (temporary) => {
    fs.writeFileSync(temporary, bytes, { mode: 0o644 });
    const data = await readFacetFile(temporary, { facets: [] }).catch((error: unknown) => {
      throw codeOf(error) === 'bad-input' ? new AlcoveError('bad-input', 'the DAT is cut off or damaged') : error;
    });
    if (data.rows === 0 && fs.existsSync(file)) throw new AlcoveError('bad-input', 'the new DAT names no game');
  });
  return 'fetched';
}

/** Undefined if the server has no such file. */
async function download(url: string, signal: AbortSignal): Promise<Buffer | undefined> {
  const silent = new AbortController();
  const timer = setTimeout(() => silent.abort(), SILENCE_MS);
  const chunks: Uint8Array[] = [];
  let size = 0;
  let response: Response | undefined;
  try {
    response = await fetch(url, { signal: AbortSignal.any([signal, silent.signal]) });
    if (response.status === 404) return undefined;
    if (!response.ok) throw new AlcoveError('refused', `the server answered ${response.status}`);
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      timer.refresh();
      size += chunk.length;
      if (size > MAX_BYTES) throw new AlcoveError('limit', 'it has more than 32 MiB');
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof AlcoveError) throw error;
    if (response) throw new AlcoveError('damaged', 'the connection broke off');
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause.message : 'no answer';
    throw new AlcoveError('disconnected', `${new URL(url).host} can't be reached: ${cause}`, {
      remedy: 'Check the network, and that the clock is set.',
    });
  } finally {
    clearTimeout(timer);
    // This frees the connection of an answer that was not read to its end.
    silent.abort();
  }
}
