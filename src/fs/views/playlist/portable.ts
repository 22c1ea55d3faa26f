import { normalName } from '../../../formats/playlists/spellings.ts';

/** A name that FAT, exFAT, NTFS and Samba all accept as it is. */
export function portableName(name: string): string {
  const valid = normalName(name)
    .replace(/: /g, ' - ')
    .replaceAll('"', "'")
    .replace(/[\x00-\x1f\x7f*:<>?\\|]/g, '_')
    .replace(/^ +|(?<![. ])[. ]+$/g, '');
  return valid.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))/i, '$1_') || '_';
}
