// How many of an import's rows match a file. Only a view knows the files, so it leaves the count in a note.
import { digest } from '../../base/digest.ts';
import type { Places } from '../../base/places.ts';
import { readNote, writeNote } from '../notes.ts';
import type { ImportHead } from './imports.ts';

export interface Matches {
  source: string;
  matched: number;
  /** A row that matches nothing. */
  example?: string;
}

const noteOf = ({ name }: ImportHead): string => `matches-${digest(name)}`;

export function noteMatches(places: Places, head: ImportHead, matches: Matches): void {
  writeNote(places, noteOf(head), { of: digest(head), ...matches });
}

/** Undefined until a view has seen the import as it is now. */
export function readMatches(places: Places, head: ImportHead): Matches | undefined {
  const noted = readNote<Matches & { of: string }>(places, noteOf(head));
  return noted?.of === digest(head) ? noted : undefined;
}
