import { inForm, type Pattern } from '../../search/pattern.ts';
import type { Terminal } from '../terminal.ts';

type Style = Parameters<Terminal['paint']>[0];

/** Colouring looks for every match in a path, and so can run away where the search did not. */
export const HIGHLIGHT_LIMIT_MS = 10_000;

const ASCII = /^[\0-\x7f]*$/;

/** Gives a function that shows a path with what the patterns match in red, and the rest in another colour if one is given. */
export function highlighter(patterns: Pattern[], terminal: Terminal): (path: string, rest?: Style) => string {
  const global = patterns.map((pattern) => ({
    ...pattern,
    regex: new RegExp(pattern.regex, `${pattern.regex.flags}g`),
  }));
  return (path, rest) => {
    // A letter and its marks are coloured as one, since the matched form may have a different length.
    const letters = ASCII.test(path) ? [...path] : (path.match(/\P{M}\p{M}*|\p{M}+/gu) ?? []);
    const lit = new Uint8Array(letters.length);
    for (const { regex, basename, form } of global) {
      const first = basename ? letters.lastIndexOf('/') + 1 : 0;
      const forms = letters
        .slice(first)
        .map((letter) => (letter < '\x80' && letter.length === 1 ? letter : inForm(letter, form)));
      const owners = forms.flatMap((text, at) => Array<number>(text.length).fill(first + at));
      for (const { 0: text, index } of forms.join('').matchAll(regex)) {
        if (text) lit.fill(1, owners[index], owners[index + text.length - 1]! + 1);
      }
    }
    let shown = '';
    for (let start = 0, end = 1; start < letters.length; end++) {
      if (lit[end] === lit[start]) continue;
      const text = terminal.show(letters.slice(start, end).join(''));
      const style = lit[start] ? 'red' : rest;
      shown += style ? terminal.paint(style, text) : text;
      start = end;
    }
    return shown;
  };
}
