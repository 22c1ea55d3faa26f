// Other tools allow names that a resource can't have, and allow one name twice.
import { printable } from '../../../base/quoting.ts';

/** These leave room for a number within the longest name that a resource may have. A character has up to four bytes. */
const MAX_BYTES = 200;
const CHARACTERS_KEPT = MAX_BYTES / 4;

/** Another tool's name as a valid name of a resource. */
export function resourceNameFor(foreignName: string): string {
  const characters = [...foreignName.trim()].map((each) => (isAllowed(each) ? each : '_'));
  const isTooLong = Buffer.byteLength(characters.join('')) > MAX_BYTES;
  const name = (isTooLong ? characters.slice(0, CHARACTERS_KEPT) : characters).join('');
  return ['', '.', '..'].includes(name) ? 'unnamed' : name;
}

/** The same, with a number after it if that name is taken. */
export function freeName(foreignName: string, isTaken: (name: string) => boolean): string {
  const stem = resourceNameFor(foreignName);
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  return name;
}

/** A name without the number that `freeName` may have added. */
export function withoutNumber(name: string): string {
  return name.replace(/-\d+$/, '');
}

function isAllowed(character: string): boolean {
  return character !== '/' && character !== ':' && printable(character) === character;
}
