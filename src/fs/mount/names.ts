// A mount shows only names that are valid UTF-8 and at most 255 bytes long. A stray byte is written as a full-width
// percent sign and two hex digits, since real names are full of plain "%E9". A long name is cut, and given a hash.
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';

const MARK = '％';
const NAME_MAX = 255;
const TO_ESCAPE = /[\udc80-\udcff]|％(?=[89A-F][0-9A-F]|~[0-9a-f]{16})/gu;
const ESCAPES = /(?:％[89A-F][0-9A-F])+/g;
const SHORTENED = /％~[0-9a-f]{16}/;

/** Whether the kernel accepts this as a name in a folder. */
export function isListable(name: string): boolean {
  return name !== '' && name !== '.' && name !== '..' && !name.includes('/') && !name.includes('\0');
}

export function shownName(name: string): string {
  const escaped = name.isWellFormed() && !name.includes(MARK) ? name : name.replace(TO_ESCAPE, escapeBytes);
  return escaped.length * 3 > NAME_MAX && Buffer.byteLength(escaped) > NAME_MAX ? shorten(escaped) : escaped;
}

function escapeBytes(text: string): string {
  return toBytes(text).toString('hex').toUpperCase().replace(/../g, `${MARK}$&`);
}

function shorten(name: string): string {
  const tail = `${MARK}~${digest(name)}${/\.\w{1,10}$/.exec(name)?.[0] ?? ''}`;
  const head = Buffer.alloc(NAME_MAX - Buffer.byteLength(tail));
  return head.toString('utf8', 0, head.write(name)) + tail;
}

export function hasEscapes(path: string): boolean {
  return path.includes(MARK);
}

/** Such a name leads back to the real one only through its folder's listing. */
export function isShortened(shown: string): boolean {
  return SHORTENED.test(shown);
}

/** The reverse of `shownName`. A name that it can't have made stands for itself. */
export function realName(shown: string): string {
  const name = shown.replace(ESCAPES, (run) => fromBytes(Buffer.from(run.replaceAll(MARK, ''), 'hex')));
  return shownName(name) === shown ? name : shown;
}
