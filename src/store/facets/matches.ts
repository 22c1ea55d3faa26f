// How many of an import's rows match a file. Only a view knows the files, so it leaves the count in a note.
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { readNote, writeNote } from '../notes.ts';
import type { ImportHead } from './imports.ts';
import { readSealed, writeSealed } from './sealed-file.ts';

export interface MatchCounts {
  source: string;
  matched: number;
  /** A row that matches nothing. */
  example?: string;
}

/** `of` is the digest of the head of the import that was counted. */
type Counted = MatchCounts & { of: string };

const noteOf = ({ name }: ImportHead): string => `matches-${digest(name)}`;

/** A count of 0 is a mistake that the user must hear of, so unlike other counts it outlives a reboot. */
function unmatchedFile(paths: Paths, { name }: ImportHead): string {
  return join(paths.data, 'facets', 'unmatched', `${digest(name)}.jsonl`);
}

function readUnmatched(paths: Paths, head: ImportHead): Counted | undefined {
  const stored = readSealed<Counted, object>(unmatchedFile(paths, head));
  return typeof stored === 'string' ? undefined : stored.head;
}

export function noteMatches(paths: Paths, head: ImportHead, matches: MatchCounts): void {
  const counted: Counted = { of: digest(head), ...matches };
  writeNote(paths, noteOf(head), counted);
  const file = unmatchedFile(paths, head);
  if (matches.matched > 0) fs.rmSync(file, { force: true });
  else if (readUnmatched(paths, head)?.of !== counted.of) writeSealed([file], counted, {});
}

/** Undefined until a view has seen the import as it is now. */
export function readMatches(paths: Paths, head: ImportHead): MatchCounts | undefined {
  const counted = readNote<Counted>(paths, noteOf(head)) ?? readUnmatched(paths, head);
  return counted?.of === digest(head) ? counted : undefined;
}

/** Undefined unless the import has rows, and none of them matches. */
export function noMatchWarning(matches: MatchCounts | undefined): string | undefined {
  if (matches?.matched !== 0 || matches.example === undefined) return undefined;
  return `No row names a file in ${matches.source}; the first is "${matches.example}". Check \`key\`.`;
}
