import type { Entry } from '../../../store/snapshot/entry.ts';
import { isArchiveName } from '../../archives/archive-name.ts';
import type { ArchiveLister } from '../archive-lister.ts';
import { hasSameStamp, inheritHash } from '../compare-entries.ts';
import { BY_INODE, BY_STAMP, type Pairing, USURPER } from './pairing.ts';

const BATCH = 1024;

export interface FollowRules {
  pairing: Pairing;
  /** Set if archives are listed. */
  archives?: ArchiveLister;
  /** List a moved archive again, rather than take its members over. */
  relist?: boolean;
}

/**
 * The entries of a merged scan, with what each moved file inherits from its old path. The merge has listed no archive
 * that arrived, since it might have moved. Those that have not are listed here.
 */
export async function* followMoves(batches: AsyncIterable<Entry[]>, rules: FollowRules): AsyncGenerator<Entry[]> {
  const { pairing, archives } = rules;
  let place = -1;
  let arrival = 0;
  /** Set while passing the members that an archive took from another file at its path. */
  let dropsMembers = false;
  for await (const batch of batches) {
    let ready: Entry[] = [];
    for (const entry of batch) {
      if (entry.member) {
        if (!dropsMembers) ready.push(entry);
        continue;
      }
      place++;
      dropsMembers = false;
      ready.push(entry);
      if (pairing.places[arrival] !== place) continue;
      const verdict = pairing.verdicts[arrival]!;
      const origin = entry.type === 'file' ? inherit(entry, verdict, pairing, pairing.origins[arrival]!) : undefined;
      arrival++;
      if (!archives || entry.type !== 'file' || !isArchiveName(entry.path)) continue;
      const keepsMembersOfItsPath = entry.archive && !origin && verdict !== USURPER;
      if (keepsMembersOfItsPath) continue;

      dropsMembers = true;
      const members =
        origin?.archive && !rules.relist
          ? ((await archives.revise(entry, origin.path)) ?? archives.earlierMembers(origin.path, entry.path))
          : await archives.list(entry);
      entry.archive = members && true;
      for await (const member of members ?? []) {
        ready.push(member);
        if (ready.length < BATCH) continue;
        yield ready;
        ready = [];
      }
    }
    yield ready;
  }
}

/** Gives a file what was known of it under its old path, and returns that entry. */
function inherit(file: Entry, verdict: number, pairing: Pairing, index: number): Entry | undefined {
  // The hash that it has is another file's. This mark has it read.
  if (verdict === USURPER && file.hash) file.hashedEarly = true;
  if (verdict !== BY_INODE && verdict !== BY_STAMP) return undefined;
  const origin = pairing.departure(index);
  // The pairing compared keys, which can be equal by chance.
  if (!hasSameStamp(origin, file) || (verdict === BY_INODE && origin.inode !== file.inode)) return undefined;
  inheritHash(file, origin);
  if (verdict === BY_STAMP && file.hash && file.size !== 0) file.unconfirmed = true;
  return origin;
}
