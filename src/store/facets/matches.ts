// How many of an import's rows match a file. Only a view knows the files, so it leaves the count in a note.
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { readNote, writeNote } from '../notes.ts';
import type { ImportHead } from './imports.ts';

export interface MatchCounts {
  source: string;
  matched: number;
  /** A row that matches nothing. */
  example?: string;
}

const noteOf = ({ name }: ImportHead): string => `matches-${digest(name)}`;

export function noteMatches(paths: Paths, head: ImportHead, matches: MatchCounts): void {
  writeNote(paths, noteOf(head), { of: digest(head), ...matches });
}

/** Undefined until a view has seen the import as it is now. */
export function readMatches(paths: Paths, head: ImportHead): MatchCounts | undefined {
  const noted = readNote<MatchCounts & { of: string }>(paths, noteOf(head));
  return noted?.of === digest(head) ? noted : undefined;
}
