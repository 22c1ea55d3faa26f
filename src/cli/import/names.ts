import { printable } from '../../base/quoting.ts';

/** Leaves room for a number within the longest name, whatever the characters. */
const LONGEST = 50;

/** Another tool's name as a resource's name, with a number after it if that is taken. */
export function freeName(foreign: string, isTaken: (name: string) => boolean): string {
  const characters = [...foreign.trim()].map((each) => (/[/:]/.test(each) || printable(each) !== each ? '_' : each));
  const cut = Buffer.byteLength(characters.join('')) > 4 * LONGEST ? characters.slice(0, LONGEST) : characters;
  const stem = cut.join('').replace(/^\.{0,2}$/, 'unnamed');
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  return name;
}
