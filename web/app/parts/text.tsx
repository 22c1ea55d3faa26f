import type { VNode } from 'preact';
import { printable } from '../../../src/base/quoting.ts';

/** A name from a user's disk. Control characters are spelled out, and its direction can't affect the text around it. */
export function Name({ children, class: className }: { children: string; class?: string }): VNode {
  return <bdi class={className}>{printable(children)}</bdi>;
}

/** A message of the server's, in which backticks mark a command. */
export function Message({ children }: { children: string }): VNode {
  const pieces = printable(children).split(/`([^`]+)`/);
  return <>{pieces.map((piece, at) => (at % 2 ? <code>{piece}</code> : piece))}</>;
}

/** A name in which the words that were searched for are marked. */
export function Marked({ children, words }: { children: string; words: string[] }): VNode {
  const characters = [...printable(children)];
  const folded = characters.map(fold);
  const text = folded.join('');
  const isHit = new Array<boolean>(text.length).fill(false);
  for (const word of words.map(fold)) {
    const start = text.indexOf(word);
    if (start >= 0) isHit.fill(true, start, start + word.length);
  }
  const runs: { text: string; isMarked: boolean }[] = [];
  let offset = 0;
  for (const [at, character] of characters.entries()) {
    const length = folded[at]?.length ?? 0;
    const run = runs.at(-1);
    // An accent that is a character of its own folds to nothing, and stays with its letter.
    if (run && (length === 0 || run.isMarked === isHit[offset])) run.text += character;
    else runs.push({ text: character, isMarked: isHit[offset] ?? false });
    offset += length;
  }
  return <bdi>{runs.map((run) => (run.isMarked ? <mark>{run.text}</mark> : run.text))}</bdi>;
}

function fold(text: string): string {
  if (text.length === 1 && text < '\x80') return text.toLowerCase();
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
