// Finds, from the catalogs alone, where the contents of each file in some places lie. A policy is judged from this, and
// `backup`, `restore` and `repair` are planned from it. It keeps a few numbers for each file, and no names.
import { parentOf } from '../../base/entry-path.ts';
import type { OnProgress } from '../../base/progress.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { entriesOf, openEach, type OpenTree } from '../../reports/browse/tree.ts';
import { type Doubt, doubtsIn } from '../../reports/compare/doubt.ts';
import { isLeftOver, unseenAround } from '../../store/catalog/marks.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { countsApart, type StoredName } from '../compare/count-copies.ts';
import { catalogOccupant, DiskMap, type Region } from '../compare/disk-map.ts';
import { sharedRot } from '../compare/shared-rot.ts';
import { Column } from './column.ts';
import { ContentNumbers } from './contents.ts';
import { type CensusFolder, FolderTree } from './folders.ts';
import { type Holders, HolderSets } from './holders.ts';

const NO_CONTENTS = -1;

export interface CensusOrder {
  /** None may lie within another: see `resolvePlaces`. */
  places: IndexPath[];
  /** Where to look for copies. */
  catalogs: StoredIndex[];
  /** Leaves out files of the places. */
  only?: (file: Entry) => boolean;
  /** Also count a copy that was never confirmed or could not be seen, for a caller that will check it by reading it. */
  takesDoubtful?: boolean;
}

/** A file's own name, and what is wrong with it. */
export interface Own {
  name: StoredName;
  doubt?: Doubt | 'unhashed';
}

export interface CensusPlace extends IndexPath {
  top: CensusFolder;
  /** The folders above the place. */
  above: Entry[];
  /** How many folders the scan could not see into. They may hold files that nobody knows of. */
  unseen: number;
}

/** Files are numbered in the order in which `entries` gives them, place after place. */
export class Census {
  readonly disks: DiskMap;
  readonly sets: HolderSets;
  readonly places: CensusPlace[] = [];
  readonly sizes = new Column(Float64Array);
  readonly #order: CensusOrder;
  readonly #onProgress: OnProgress;
  readonly #contents: ContentNumbers;
  /** For each file, the number of its contents, and that of its own name. */
  readonly #contentsOfFile = new Column(Int32Array);
  readonly #ownOfFile = new Column(Int32Array);
  /** For the number of some contents, that of its holders. */
  readonly #holdersOfContents = new Column(Int32Array);
  readonly #owns: Own[] = [];
  readonly #ownNumbers = new Map<StoredName, Map<Own['doubt'], number>>();
  #done = 0;

  private constructor(order: CensusOrder, onProgress: OnProgress) {
    this.#order = order;
    this.#onProgress = onProgress;
    const subjects = new Map(order.places.map(({ index }) => [index.name, index.scans[0]?.entries ?? 0]));
    this.#contents = new ContentNumbers([...subjects.values()].reduce((sum, entries) => sum + entries, 0));
    this.disks = new DiskMap(this.#allCatalogs().map(catalogOccupant));
    this.sets = new HolderSets(this.disks);
  }

  static async take(order: CensusOrder, onProgress: OnProgress): Promise<Census> {
    const census = new Census(order, onProgress);
    await census.#read();
    return census;
  }

  get files(): number {
    return this.sizes.length;
  }

  ownOf(file: number): Own {
    return this.#owns[this.#ownOfFile.get(file)]!;
  }

  /** The sound copies of a file. Its own name may be among them. */
  holdersOf(file: number): Holders {
    const contents = this.#contentsOfFile.get(file);
    return contents === NO_CONTENTS ? this.sets.none : this.sets.all[this.#holdersOfContents.get(contents)]!;
  }

  /** Reads the places again. `file` is an entry's number if it is one of the files, and undefined for a folder or a link. */
  async *entries(): AsyncGenerator<{ place: CensusPlace; batch: { entry: Entry; file?: number }[] }> {
    for (const place of this.places) {
      let file = place.top.start;
      for await (const tree of openEach([place])) {
        for await (const entries of this.#batchesOf(tree)) {
          const wanted = entries.filter((entry) => entry.type !== 'file' || this.#isCounted(entry));
          yield { place, batch: wanted.map((entry) => (entry.type === 'file' ? { entry, file: file++ } : { entry })) };
        }
      }
    }
  }

  #allCatalogs(): IndexPath[] {
    const { places, catalogs } = this.#order;
    const byName = new Map([...places.map(({ index }) => index), ...catalogs].map((index) => [index.name, index]));
    return [...byName.values()].map((index) => ({ index, path: '' }));
  }

  async #read(): Promise<void> {
    const { places, catalogs } = this.#order;
    const withRot = await sharedRot(this.#allCatalogs().map(({ index }) => index));
    await this.#noteHardLinks();
    for await (const tree of openEach(places.map(withRot))) await this.#readPlace(tree);
    if (this.#contents.count === 0) return;
    const holders = catalogs.filter((index) => index.scans[0]?.hash && !this.#holdsOnlyOwnNames(index));
    for await (const tree of openEach(holders.map((index) => withRot({ index, path: '' }))))
      await this.#readCopies(tree);
  }

  /** A copy on a file's own disk counts for nothing, so the catalog that all the files are from need not be read twice. */
  #holdsOnlyOwnNames({ name }: StoredIndex): boolean {
    const { places, takesDoubtful } = this.#order;
    return (
      !takesDoubtful && this.disks.regionsOf(name).length === 1 && places.every(({ index }) => index.name === name)
    );
  }

  async #noteHardLinks(): Promise<void> {
    const mayShareFiles = ({ index }: IndexPath): boolean =>
      Boolean(index.scans[0]?.linked) && this.disks.regionsOf(index.name).some(countsApart);
    for await (const tree of openEach(this.#allCatalogs().filter(mayShareFiles))) {
      for await (const batch of this.#batchesOf(tree)) {
        for (const entry of batch) if (entry.linkGroup !== undefined) this.sets.noteHardLink(entry);
      }
    }
  }

  async #readPlace(tree: OpenTree): Promise<void> {
    const { index, path, top, snapshot } = tree;
    const doubtOf = await doubtsIn(tree);
    const regionOf = this.#regionFinder(index);
    const folders = new FolderTree(top.type === 'dir' ? path : parentOf(path), this.files);
    for await (const batch of this.#batchesOf(tree)) {
      for (const entry of batch) {
        if (entry.type !== 'file' || !this.#isCounted(entry)) continue;
        const { hash, size = 0 } = entry;
        const contents = hash === undefined ? NO_CONTENTS : this.#contents.add(hash, size);
        if (contents === this.#holdersOfContents.length) this.#holdersOfContents.push(this.sets.none.number);
        const doubt = hash === undefined ? 'unhashed' : doubtOf(entry);
        folders.addFile(entry.path);
        this.sizes.push(size);
        this.#contentsOfFile.push(contents);
        this.#ownOfFile.push(this.#ownNumber(this.sets.nameOf(regionOf(entry), entry), doubt));
      }
    }
    const unseen = (await unseenAround(snapshot, path)).length;
    this.places.push({ index, path, top: folders.top, above: await foldersAbove(tree), unseen });
  }

  async #readCopies(tree: OpenTree): Promise<void> {
    const doubtOf = await doubtsIn(tree);
    const regionOf = this.#regionFinder(tree.index);
    for await (const batch of this.#batchesOf(tree)) {
      for (const entry of batch) {
        if (entry.hash === undefined || entry.type !== 'file') continue;
        const contents = this.#contents.find(entry.hash, entry.size ?? 0);
        if (contents === undefined || isLeftOver(entry)) continue;
        const doubt = doubtOf(entry);
        if (doubt === 'rotted' || (doubt && !this.#order.takesDoubtful)) continue;
        const holders = this.sets.all[this.#holdersOfContents.get(contents)]!;
        const name = this.sets.nameOf(regionOf(entry), entry);
        this.#holdersOfContents.set(contents, this.sets.with(holders, name).number);
      }
    }
  }

  /** An archive is a file like any other. Its members are neither protected by themselves nor copies. */
  async *#batchesOf(tree: OpenTree): AsyncGenerator<Entry[]> {
    for await (const batch of entriesOf(tree, true)) {
      this.#done += batch.length;
      this.#onProgress({ activity: 'counting copies', done: this.#done, unit: 'entries' });
      yield batch.some(({ member }) => member) ? batch.filter(({ member }) => !member) : batch;
    }
  }

  #isCounted(file: Entry): boolean {
    return !isLeftOver(file) && (this.#order.only?.(file) ?? true);
  }

  #regionFinder({ name }: StoredIndex): (entry: Entry) => Region {
    const [only, other] = this.disks.regionsOf(name);
    return only && !other ? () => only : ({ path }) => this.disks.regionOf(name, path);
  }

  #ownNumber(name: StoredName, doubt: Own['doubt']): number {
    let numbers = this.#ownNumbers.get(name);
    if (!numbers) this.#ownNumbers.set(name, (numbers = new Map<Own['doubt'], number>()));
    let number = numbers.get(doubt);
    if (number === undefined) numbers.set(doubt, (number = this.#owns.push({ name, doubt }) - 1));
    return number;
  }
}

async function foldersAbove({ snapshot, path }: OpenTree): Promise<Entry[]> {
  const folders: Entry[] = [];
  for (let below = path; below !== ''; below = parentOf(below)) {
    const folder = await snapshot.entry(parentOf(below));
    if (folder) folders.push(folder);
  }
  return folders;
}
