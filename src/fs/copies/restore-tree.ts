// Folders and links have no contents to fetch: a catalog knows all that there is to them.
import fs from 'node:fs';
import { fromBytes, fsPath, isWithin } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { joinTime } from '../../base/quantities.ts';
import type { Census } from '../../indexers/copies/census.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { setFileTimes } from '../set-times.ts';
import { checkedName, type Target } from './target.ts';
import { ifSupported } from './temporary-copy.ts';
import { addRemark, type Transfer } from './transfer.ts';

const MAX_OPEN_FOLDERS = 1000;

/** Makes the empty folders and the links, and gives each folder its time once all in it has been made. */
export async function restoreFoldersAndLinks(
  census: Census,
  target: Target,
  pathOf: (index: string, path: string) => string,
  transfer: Transfer,
): Promise<void> {
  const unfinished: { index: string; entry: Entry; path: string }[] = [];

  function attempt(index: string, entry: Entry, work: () => void): void {
    try {
      work();
    } catch (error) {
      target.checkConnected();
      addRemark(transfer.failures, { index, path: entry.path, cause: causeOf(error) });
    }
    if (target.openFolders < MAX_OPEN_FOLDERS) return;
    target.syncNames();
    target.release();
  }

  /** Finishes the folders that do not hold `next`. */
  function finishFolders(next: string): void {
    for (let last = unfinished.at(-1); last && !isWithin(next, last.path); last = unfinished.at(-1)) {
      const { index, entry, path } = last;
      unfinished.pop();
      attempt(index, entry, () => setTimes(target.make(path).at('.'), entry));
    }
  }

  for await (const { place, batch } of census.entries()) {
    const index = place.index.name;
    for (const { entry } of batch) {
      const path = pathOf(index, entry.path);
      if (path === '' || (entry.type !== 'dir' && entry.type !== 'link')) continue;
      finishFolders(path);
      if (entry.type === 'dir') unfinished.push({ index, entry, path });
      else attempt(index, entry, () => makeLink(target, path, entry));
    }
  }
  finishFolders('');
  target.syncNames();
}

function makeLink(target: Target, path: string, entry: Entry): void {
  if (entry.target === undefined) throw new AlcoveError('refused', 'the catalog does not say where this link leads');
  const place = target.make(parentOf(path)).at(target.spell(checkedName(path)));
  try {
    fs.symlinkSync(fsPath(entry.target), fsPath(place));
    setTimes(place, entry);
  } catch (error) {
    if (codeOf(error) === 'EPERM' || codeOf(error) === 'ENOSYS') {
      throw new AlcoveError('refused', "it is a link, which the file system can't hold");
    }
    if (codeOf(error) !== 'EEXIST') throw error;
    const isLink = fs.lstatSync(fsPath(place)).isSymbolicLink();
    const isSame = isLink && fromBytes(fs.readlinkSync(fsPath(place), 'buffer')) === entry.target;
    if (!isSame) throw new AlcoveError('refused', 'something else has the name of this link');
  }
}

function setTimes(path: string, { mtime, mtimeNs }: Entry): void {
  if (mtime === undefined) return;
  const time = joinTime(mtime, mtimeNs);
  ifSupported(() => setFileTimes(path, time, time, { follow: false }));
}
