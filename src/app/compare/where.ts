import { AlcoveError, codeOf } from '../../base/error.ts';
import { catalogOccupant, DiskMap, type Region } from '../../indexers/compare/disk-map.ts';
import { type FileMarks, FileSorter, vagueness } from '../../indexers/compare/same-file.ts';
import { hashFile } from '../../indexers/hash/hash-file.ts';
import { sharedRot } from '../../indexers/compare/shared-rot.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import { type Doubt, doubtsIn } from '../../reports/compare/doubt.ts';
import {
  type Basis,
  type FileIdentity,
  filesMatching,
  identityOf,
  type MatchingFile,
  matchOf,
} from '../../reports/compare/match.ts';
import { filesCalled } from '../../reports/compare/named-files.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { FLAG, inputSchema, TEXT_LIST } from '../input.ts';
import { locationFinder } from '../locations.ts';
import {
  isExplicitPath,
  isLocal,
  type LocalPath,
  type Operand,
  pickCatalogPaths,
  pickOperand,
  requireCatalog,
  storedIndexes,
} from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';
import { warnOfUnseen } from '../unseen.ts';
import { localOccupant, warnOfDoubts } from './disks.ts';
import { ReadProgress } from './read-progress.ts';

export interface FoundCopy {
  index: string;
  path: string;
  /** `name` if only a name was given. */
  by: Basis | 'name';
  /** Where the disk is kept, if it is not connected. */
  location?: string;
  /** It is the catalog's record of the very file that was asked about. */
  itself?: true;
}

export interface WhereSummary {
  copies: number;
  /** The names of the catalogs that have a copy. */
  catalogs: string[];
  matched: Record<Basis, number> & { name?: number };
  /** How many of the copies no hash confirms, and how many places the scans could not see. Absent for none. */
  unconfirmed?: number;
  unseen?: number;
}

export interface WhereResult {
  findings: Findings<'copies', FoundCopy, WhereSummary>;
  catalogsSearched: number;
  /** The best evidence that there was to go by. */
  by: FoundCopy['by'];
}

/** The file whose copies are wanted. */
interface Subject {
  file: FileIdentity;
  occupant: string;
  marks: FileMarks & { path: string };
  isLocal: boolean;
}

type Match = MatchingFile<FoundCopy['by']>;

const DOUBT_TEXTS: Record<Doubt, string> = {
  rotted: 'has rotted',
  unconfirmed: 'has an unconfirmed hash',
  unseen: 'could not be seen by the last scan',
};

/** Lists the copies that catalogs have of one file, or the files that have some name. */
export const where = defineOperation({
  name: 'where',
  access: 'read',
  input: inputSchema([1, 1], { in: TEXT_LIST, quick: FLAG }),
  async run(input, context): Promise<WhereResult> {
    const [text] = input.args as [string];
    const indexes = storedIndexes(context);
    const operand = operandOrName(indexes, text, context);
    const catalogs = pickCatalogPaths(indexes, input.in ?? []).map(await sharedRot(indexes, context.signal));
    const subject = operand && (await identify(operand, input.quick ? [] : catalogs, context));
    const own = operand ? [isLocal(operand) ? localOccupant(operand.realPath) : catalogOccupant(operand)] : [];
    const disks = new DiskMap([...own, ...catalogs.map(catalogOccupant)]);
    warnOfDoubts(disks, catalogs, context);
    const unseen = (await warnOfUnseen(catalogs, context)) || undefined;
    const summary: WhereSummary = { copies: 0, catalogs: [], matched: { hash: 0, 'name and size': 0 }, unseen };
    const locationOf = locationFinder(catalogs.map(({ index }) => index));

    async function* batches(): AsyncGenerator<FoundCopy[]> {
      const { signal } = context;
      // Disks come before the pools that show them again.
      const inOrder = catalogs.toSorted((a, b) => vaguenessOf(a, disks) - vaguenessOf(b, disks));
      const matches = subject
        ? filesMatching((entry) => matchOf(subject.file, entry), inOrder, signal)
        : filesCalled(text, inOrder, signal);
      for await (const { index, entry, by, itself } of soundCopies(matches, subject, disks, context)) {
        signal.throwIfAborted();
        summary.copies++;
        summary.matched[by] = (summary.matched[by] ?? 0) + 1;
        if (by !== 'hash') summary.unconfirmed = (summary.unconfirmed ?? 0) + 1;
        if (!summary.catalogs.includes(index.name)) summary.catalogs.push(index.name);
        yield [{ index: index.name, path: entry.path, by, location: locationOf(index.name), itself }];
      }
    }
    const basis = subject?.file.hashes.length ? 'hash' : 'name and size';
    return {
      findings: { key: 'copies', batches: batches(), summary },
      catalogsSearched: catalogs.length,
      by: subject ? basis : 'name',
    };
  },
  publish: ({ findings }) => findings,
});

/** Undefined if the text is no file of this machine and no place in a catalog, and so is a name to look for. */
function operandOrName(indexes: StoredIndex[], text: string, context: OperationContext): Operand | undefined {
  try {
    const operand = pickOperand(indexes, text, context);
    // A wildcard with no colon, such as `*`, may fit the name of a catalog by accident.
    return !isLocal(operand) && operand.path === '' && operand.index.name !== text ? undefined : operand;
  } catch (error) {
    const code = codeOf(error);
    const isNoOperand = code === 'not-found' || (code === 'usage' && /[*?]/.test(text));
    // With a colon it is more likely `NAME:PATH` with a slip, for which the error suggests a name.
    if (isNoOperand && !isExplicitPath(text) && !text.includes(':')) return undefined;
    throw error;
  }
}

function vaguenessOf({ index, path }: IndexPath, disks: DiskMap): number {
  return vagueness(disks.regionOf(index.name, path));
}

/** Leaves out what can't be relied on, and every further name of one file. The user is told of each. */
async function* soundCopies(
  matches: AsyncIterable<Match>,
  subject: Subject | undefined,
  disks: DiskMap,
  { emit }: OperationContext,
): AsyncGenerator<Match & { itself?: true }> {
  const SUBJECT = -1;
  const sortersBySize = new Map<number | undefined, FileSorter>();
  const titles = new Map<number, string>();
  function fileOf(marks: FileMarks, size: number | undefined, region: Region, newFile: number): number {
    const sorter = sortersBySize.get(size) ?? new FileSorter();
    sortersBySize.set(size, sorter);
    return sorter.add(marks, region, newFile);
  }
  if (subject) {
    fileOf(subject.marks, subject.file.size, disks.regionOf(subject.occupant, subject.marks.path), SUBJECT);
    if (!subject.isLocal) titles.set(SUBJECT, `${subject.occupant}:${subject.marks.path}`);
  }
  let count = 0;
  for await (const match of matches) {
    const { index, entry, doubt } = match;
    const title = titleOf({ index, path: entry.path });
    if (title === titles.get(SUBJECT)) continue;
    const file = fileOf(entry, entry.size, disks.regionOf(index.name, entry.path), count++);
    const otherTitle = titles.get(file);
    titles.set(file, otherTitle ?? title);
    if (doubt) emit({ type: 'warning', text: `${title} ${DOUBT_TEXTS[doubt]}, and is not counted` });
    else if (otherTitle) emit({ type: 'note', text: `${title} is not counted: it may be ${otherTitle} again.` });
    else yield { ...match, itself: file === SUBJECT || undefined };
  }
}

function identify(operand: Operand, catalogs: IndexPath[], context: OperationContext): Promise<Subject> {
  return isLocal(operand) ? identifyLocalFile(operand, catalogs, context) : identifyRecordedFile(operand, context);
}

/** The file is read only if one of the catalogs has a hash for a file of its size. */
async function identifyLocalFile(
  { realPath, stats }: LocalPath,
  catalogs: IndexPath[],
  context: OperationContext,
): Promise<Subject> {
  if (!stats.isFile()) throw notAFile(realPath);
  const withHashes = catalogs.filter(({ index }) => index.scans[0]?.hash);
  const sizes = await SizeTable.of(withHashes, false, context.signal);
  const algorithms = sizes.algorithms(stats.size);
  const progress = new ReadProgress(context, realPath, stats.size * algorithms.length);
  try {
    const hashes = algorithms.map((algorithm) => hashFile(realPath, algorithm, (count) => progress.onBytes(count)));
    const marks = { path: '', inode: stats.ino, linkGroup: stats.nlink > 1 ? 0 : undefined };
    return { file: { path: realPath, size: stats.size, hashes }, occupant: realPath, marks, isLocal: true };
  } finally {
    progress.end();
  }
}

async function identifyRecordedFile(indexPath: IndexPath, { emit }: OperationContext): Promise<Subject> {
  requireCatalog(indexPath);
  const tree = await openTree(indexPath);
  const doubtOf = await doubtsIn(tree).finally(() => tree.snapshot.close());
  const { top, index } = tree;
  if (top.type !== 'file') throw notAFile(`${index.name}:${top.path}`);
  const doubt = doubtOf(top);
  if (doubt) emit({ type: 'warning', text: `${titleOf(tree)} ${DOUBT_TEXTS[doubt]}` });
  // A rotted file keeps the hash of its sound contents, which finds the good copies. A guessed hash proves nothing.
  const file = identityOf(top.unconfirmed ? { ...top, hash: undefined } : top);
  return { file, occupant: index.name, marks: top, isLocal: false };
}

function notAFile(path: string): AlcoveError {
  return new AlcoveError('usage', `${path} is not a regular file`, { remedy: 'For a folder, use `alcove coverage`.' });
}
