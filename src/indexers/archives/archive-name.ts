// Every scan asks this of every file. It is apart from the archive readers so that they load only when one is needed.
const ARCHIVE = /.\.(zip|cbz|tar|tar\.(gz|bz2|xz|zst)|tgz|tbz2?|txz|tlz|tzst|lzma|7z|cb7|rar|cbr|iso)$/is;

/** Only the first volume of a split RAR archive starts a listing. */
const LATER_VOLUME = /\.part(?!0*1\.)\d+\.rar$/i;

/** Whether a file's name or path says that it is an archive. Its contents decide which reader it gets. */
export function isArchiveName(name: string): boolean {
  return ARCHIVE.test(name) && !LATER_VOLUME.test(name);
}
