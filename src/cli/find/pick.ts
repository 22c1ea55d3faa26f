import { AlcoveError, codeOf } from '../../base/error.ts';
import { printable } from '../../base/quoting.ts';
import { locationOf } from '../../formats/entry-record.ts';
import { type Matches, matchesOf } from '../../search/query.ts';

/** Each line starts with a number that fzf hides. A choice is read back by that number, since a name may hold anything. */
const FZF_FLAGS = ['--multi', '--delimiter', '\t', '--with-nth', '2..', '--no-print-query'];
const NO_CHOICE = [1, 130];

/** The matches that the user picks in fzf. */
export async function* pickWithFzf(found: AsyncIterable<Matches>): AsyncGenerator<Matches> {
  const { execa } = await import('execa');
  const offered: Matches[] = [];
  let failure: Error | undefined;
  async function* lines(): AsyncGenerator<string> {
    try {
      for await (const matches of found) {
        const batch = offered.push(matches) - 1;
        yield matches.paths
          .map((path, at) => `${batch}.${at}\t${printable(locationOf(matches.index, path))}\n`)
          .join('');
      }
    } catch (error) {
      failure = error as Error;
    }
  }
  const fzf = await execa('fzf', FZF_FLAGS, { stdin: [lines()], stderr: 'inherit', reject: false });
  if (failure) throw failure;
  if (codeOf(fzf) === 'ENOENT') {
    throw new AlcoveError('not-found', '--fzf needs the program fzf', { remedy: 'Install it: apt install fzf.' });
  }
  if (fzf.exitCode !== 0 && !NO_CHOICE.includes(fzf.exitCode ?? -1)) throw new AlcoveError('crashed', 'fzf failed');
  for (const [, batch, at] of fzf.stdout.matchAll(/^(\d+)\.(\d+)\t/gm)) {
    const { index, entries } = offered[Number(batch)]!;
    yield matchesOf(index, [entries[Number(at)]!]);
  }
}
