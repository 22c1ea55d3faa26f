// Every scan asks this of every file. It is apart from the archive readers so that they load only when one is needed.
const ARCHIVE = /.\.(zip|cbz|tar|tar\.(gz|bz2|xz|zst)|tgz|tbz2?|txz|tlz|tzst|lzma|7z|cb7|rar|cbr|iso)$/is;

/** Only the first volume of a split RAR archive starts a listing. */
const LATER_VOLUME = /\.part(?!0*1\.)\d+\.rar$/i;

/** Whether a file's name or path says that it is an archive. Its contents decide which reader it gets. */
export function isArchiveName(name: string): boolean {
  return ARCHIVE.test(name) && !LATER_VOLUME.test(name);
}

/** Names the way in which archives are listed. Raise the number when a reader starts to give other names or warnings. */
export function listingRules(encoding: string | undefined): string {
  return encoding === undefined ? '2' : `2 ${encoding}`;
}

/**
 * What to do with an unchanged archive that was listed under other rules. A zip is listed again, since that reads only its
 * directory. The first bytes of a RAR or a disc image tell whether its listing is partial. Others would be read whole.
 */
export function recheckFor(name: string): 'relist' | 'check-partial' | 'keep' {
  if (/\.(zip|cbz)$/i.test(name)) return 'relist';
  return /\.(rar|cbr|iso)$/i.test(name) ? 'check-partial' : 'keep';
}
