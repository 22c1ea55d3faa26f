import fs from 'node:fs';
import { dirname } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { decodeAs } from '../../formats/encodings.ts';
import { EditableList, type Occurrence, type Replacement } from '../../formats/playlists/editable-list.ts';
import { addressesFor } from '../../formats/playlists/restyle.ts';
import { below } from '../../fs/originals/folder.ts';
import { type ListOrigin, locateEntry } from '../../fs/views/playlist/locate.ts';
import type { ListChange, ListDifference, RepairedList } from './repair-result.ts';

/** An entry, and the file that it is to name. */
export interface Fix extends Pick<ListChange, 'path' | 'by'> {
  address: string;
}

export interface ListToRepair {
  file: string;
  real: string;
  origin: ListOrigin;
}

interface ListOptions {
  encoding?: string;
  dryRun: boolean;
  /** Is called before the list is written. */
  showDifference?: (difference: ListDifference) => void;
}

export interface ListOutcome extends RepairedList {
  /** The fixes that are not among `changes`, each with the reason. */
  refused: Map<Fix, string>;
}

/** Writes the fixes into one list. A list that can't be rewritten is left as it is, and the outcome says why. */
export async function repairList(
  { file, real, origin }: ListToRepair,
  fixes: Fix[],
  { encoding, dryRun, showDifference }: ListOptions,
): Promise<ListOutcome> {
  const outcome: ListOutcome = { file, changes: [], written: false, refused: new Map() };
  try {
    const bytes = fs.readFileSync(fsPath(real));
    const list = new EditableList(bytes, file, encoding, origin.encodings[0]);
    const occurrences = await list.occurrences();
    const replacements: Replacement[] = [];
    for (const fix of fixes) {
      const places = occurrences.get(fix.address) ?? [];
      if (places.length === 0) outcome.refused.set(fix, 'it is written in a way that Alcove does not rewrite');
      for (const place of places) {
        const replacement = await replacementFor(list, place, fix, origin);
        if (!replacement) {
          outcome.refused.set(fix, "the list's format or encoding can't hold the new path");
          continue;
        }
        replacements.push(replacement);
        const [from, to] = [readable(fix.address, origin), readable(replacement.address, origin)];
        outcome.changes.push({ line: place.line, from, to, path: fix.path, by: fix.by });
      }
    }
    outcome.changes.sort((a, b) => a.line - b.line);
    if (replacements.length === 0) return outcome;
    showDifference?.({ file, changes: outcome.changes });
    const repaired = await list.with(replacements);
    // A rename would replace a list that its owner has made read-only.
    fs.accessSync(fsPath(real), fs.constants.W_OK);
    if (dryRun) return outcome;
    save(real, bytes, repaired);
    return { ...outcome, written: true };
  } catch (error) {
    return { ...outcome, error: causeOf(error) };
  }
}

/** The first spelling that the list can hold, and that leads to the file when it is read back. */
async function replacementFor(
  list: EditableList,
  place: Occurrence,
  { address, path }: Fix,
  origin: ListOrigin,
): Promise<Replacement | undefined> {
  const realOf = async (text: string): Promise<string | undefined> => {
    const found = await locateEntry({ text }, origin);
    if ('miss' in found) return undefined;
    return found.name === '' ? found.folder.real : below(found.folder.real, found.name);
  };
  const wanted = await realOf(path);
  if (wanted === undefined) return undefined;
  for (const spelling of addressesFor(address, path, { ...origin, format: list.format })) {
    const replacement = list.replacement(place, spelling);
    if (replacement && (await realOf(replacement.address)) === wanted) return replacement;
  }
  return undefined;
}

function readable(address: string, { encodings: [encoding] }: ListOrigin): string {
  const path = fsPath(address);
  return (typeof path === 'string' || encoding === undefined ? address : decodeAs(path, encoding)).trim();
}

function save(real: string, before: Buffer, after: Buffer): void {
  if (!fs.readFileSync(fsPath(real)).equals(before)) {
    throw new AlcoveError('refused', 'another program changed it meanwhile; run this again');
  }
  sweepTemporaries(dirname(real));
  writeAtomic(real, after, 0o644);
}
