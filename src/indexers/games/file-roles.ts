// What a file in a games folder is, as far as its name tells.
import { foldName, stemOf } from '../../store/facets/game-names.ts';

const SHEET = /\.(cue|gdi)$/i;
const DISC = /\.(cue|gdi|ccd|toc|mds|chd|iso|cdi|pbp|cso|rvz)$/i;
const TRACK = /\.(bin|img|raw|mdf|sub|sbi|wav|ogg|mp3|flac|ape)$/i;
const EXTRA =
  /\.(txt|nfo|diz|md|pdf|html?|url|xml|dat|ini|cfg|db|md5|sfv|sha1|jpe?g|png|gif|webp|mp4|m3u|sav|srm|mcd)$/i;
const FIRMWARE = /^(boot\d?\.rom|cd_bios\.rom|menu\.rbf)$/i;
/** What a core looks for in a disc's folder, besides the BIOS. */
const BESIDE_DISC = /^(cart\.rom|kanji\.rom|sgx)$/i;
/** The program and the first sprite ROM of a Neo Geo set, as Darksoft's pack and MAME name them. */
const ROM_SET_PARTS = [/^prom$|\.e?p1$|[-_]p1\.(bin|rom)$/i, /^crom0$|\.c1$|[-_]c1\.(bin|rom)$/i];
const DISC_NUMBER = /(?<![a-z])(dis[ck]|cd|side)[ _-]?(\d+|[a-h])(?![a-z])/i;

/** Never a game, and never needed by one. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || name === 'System Volume Information' || name === '$RECYCLE.BIN' || name === '__MACOSX';
}

export const isSheet = (name: string): boolean => SHEET.test(name);
export const isDisc = (name: string): boolean => DISC.test(name);
export const isFirmware = (name: string): boolean => FIRMWARE.test(name);
export const isZip = (name: string): boolean => /.\.zip$/i.test(name);

/** Read-me files, pictures and saves. `.md` is also a Mega Drive ROM. */
export function isExtra(name: string): boolean {
  return EXTRA.test(name) && (!/\.md$/i.test(name) || /^readme/i.test(name));
}

/** What the discs of one game share. Empty for `Disc 1` and `track01.iso`. */
function titleOf(name: string): string {
  const plain = stemOf(name).replace(/\([^()]*\)|\[[^[\]]*\]/g, '');
  const end = plain.search(new RegExp(`${DISC_NUMBER.source}|track[ _-]?\\d`, 'i'));
  return foldName(end < 0 ? plain : plain.slice(0, end)).replace(/[^\p{L}\p{N}]/gu, '');
}

/** Whether a folder's files are one game's discs, with their tracks and extras, and nothing else. */
export function areOneGame(files: readonly string[]): boolean {
  const images = files.filter(isDisc);
  const discs = images.length > 0 ? images : files.filter((name) => DISC_NUMBER.test(name) && !isExtra(name));
  const fewestDiscs = images.length > 0 ? 1 : 2;
  if (discs.length < fewestDiscs || discs.length > 200) return false;
  const titles = new Set(discs.map(titleOf).filter(Boolean));
  const belongs = (name: string): boolean =>
    discs.includes(name) ||
    isExtra(name) ||
    isFirmware(name) ||
    BESIDE_DISC.test(name) ||
    (images.length > 0 && TRACK.test(name)) ||
    titles.has(titleOf(name));
  return titles.size <= 1 && files.every(belongs);
}

/** Whether these are the parts of one Neo Geo game. */
export function isRomSet(files: readonly string[]): boolean {
  if (files.length > 64) return false;
  const hasPart = (part: RegExp): boolean => files.some((name) => part.test(name));
  return hasPart(/^romset\.xml$/i) || ROM_SET_PARTS.every(hasPart);
}

/** `Game (USA)` for `Game (USA) (Disc 2)`. */
export function withoutDiscNumber(stem: string): string {
  return stem.replace(/ *[([]?(?<![a-z])(?:dis[ck]|cd)[ _-]?(?:\d+|[a-h](?![a-z]))(?: of \d+)?[)\]]?/i, '').trim();
}

/** Whether `name` is that of a folder for one disc of the game in the folder `parent`. */
export function isDiscFolder(name: string, parent: string): boolean {
  return DISC_NUMBER.test(name) && ['', titleOf(parent)].includes(titleOf(name));
}

/** Whether a file is a track or an extra. A folder with only such files has no games of its own. */
export function isSupporting(name: string): boolean {
  return isExtra(name) || (TRACK.test(name) && !/\.(bin|img)$/i.test(name)) || /track[ _-]?\d/i.test(name);
}
