// Guesses by names alone what a missing entry may be. Nothing is known of its contents, so a person decides.
import { basename } from 'node:path';
import { groupBy } from '../../base/group-by.ts';
import type { Paths } from '../../base/paths.ts';
import type { OnProgress } from '../../base/progress.ts';
import { foldedName, partsOf } from '../../formats/playlists/spellings.ts';
import { mediaKindOf } from '../media/kinds.ts';
import { Identifier } from './identify.ts';
import { endingOf, indexedPaths } from './indexed-paths.ts';

const MAX_CHOICES = 5;
/** A name such as `Track 01` may be in every album. No more than this many of its files are ranked. */
const MAX_RANKED = 2000;

export interface Guess {
  /** The likeliest first. */
  choices: string[];
  /** The first fits better than all the others. */
  isClear: boolean;
}

/** One guess for each of `missing`, which are paths in any machine's spelling. */
export async function likelyMatches(
  { paths, missing }: { paths: Paths; missing: string[] },
  onProgress: OnProgress,
): Promise<Guess[]> {
  const names = missing.map((path) => partsOf(path).at(-1) ?? '');
  const sorts = new Set(names.map((name) => sortOf(endingOf(name))));
  const indexed = await indexedPaths(paths, (ending) => sorts.has(sortOf(ending)), onProgress);
  const byTitle = groupBy(indexed, ({ path }) => titleOf(basename(path)));
  const identifier = new Identifier();
  return missing.map((old, done) => {
    onProgress({ activity: 'searching', done, total: missing.length, unit: 'entries' });
    const name = names[done] ?? '';
    const folderWords = folderWordsOf(old);
    const namesakes = byTitle.get(titleOf(name)) ?? [];
    const ranked = namesakes
      .slice(0, MAX_RANKED)
      .map(({ path }) => ({ path, score: scoreOf(path, name, folderWords) }))
      .sort((a, b) => b.score - a.score);
    const best: typeof ranked = [];
    for (const choice of ranked) {
      if (best.length < MAX_CHOICES && identifier.observe(choice.path)) best.push(choice);
    }
    const [first, second] = best;
    const isClear = first !== undefined && first.score > (second?.score ?? 0) && namesakes.length <= MAX_RANKED;
    return { choices: best.map(({ path }) => path), isClear };
  });
}

/** An MP3 may have been replaced by a FLAC, but not by its cover. */
function sortOf(ending: string): string {
  return mediaKindOf(`x.${ending}`) ?? `.${ending}`;
}

function wordsOf(text: string): string[] {
  const plain = foldedName(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f'’]/g, '');
  return plain.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** What stays of a name through a tagger's renaming: its words, without a track's number. */
function titleOf(name: string): string {
  const sort = sortOf(endingOf(name));
  const stem = name.replace(/(?<=.)\.[^.]*$/, '');
  const title = wordsOf(stem).join(' ') || stem;
  return `${sort} ${sort === 'audio' ? title.replace(/^(\d{1,3} ){1,2}/, '') : title}`;
}

/** The words of the two folders above a file, which are mostly its artist and album. */
function folderWordsOf(path: string): Set<string> {
  return new Set(partsOf(path).slice(-3, -1).flatMap(wordsOf));
}

/** The same name counts as half a word, so it only decides between files in folders that fit equally well. */
function scoreOf(path: string, name: string, folderWords: Set<string>): number {
  const sharedWords = [...folderWordsOf(path)].filter((word) => folderWords.has(word)).length;
  return sharedWords + (foldedName(basename(path)) === foldedName(name) ? 0.5 : 0);
}
