// Replaces addresses in a list, and keeps every other byte: the format, encoding, byte order mark, line ends and comments.
import iconv from 'iconv-lite';
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { decodeAs, encodingNamed, type TextEncoding } from '../encodings.ts';
import { declaredEncoding, decodeText, isWide, readingOf, type TextReading } from '../text.ts';
import { type AddressSpan, SPAN_FINDERS } from './address-spans.ts';
import type { ListEntry } from './entry.ts';
import { type FormatName, type ListFormat, listFormatOf } from './formats.ts';
import { resolveAgainst } from './markup.ts';

const MARKUP: FormatName[] = ['XSPF', 'WPL', 'ASX'];

/** Where an address stands. */
export interface Occurrence extends AddressSpan {
  /** From 1. */
  line: number;
  /** What `xml:base` or ASX's `<base>` puts before a relative address. */
  base: string;
}

export interface Replacement {
  at: Occurrence;
  /** What goes into the list. */
  text: string;
  /** What a reader then gives. */
  address: string;
}

export class EditableList {
  readonly #file: string;
  readonly #bytes: Buffer;
  readonly #reading: TextReading;
  /** As the readers get it: bytes that are not UTF-8 are kept as they are. */
  readonly #text: string;
  readonly #format: ListFormat;
  /** That of new text. */
  readonly #encoding: TextEncoding;

  /** `wanted` is the user's `encoding`, and `proven` the legacy encoding under which the list's files were found. */
  constructor(bytes: Buffer, file: string, wanted?: string, proven?: TextEncoding) {
    this.#file = file;
    this.#bytes = bytes;
    this.#reading = readingOf(bytes, wanted);
    const { encoding, bom } = this.#reading;
    this.#text = isWide(encoding) ? decodeText(bytes, this.#reading) : fromBytes(bytes, bom);
    this.#format = listFormatOf(this.#text, file);
    this.#encoding = this.#encodingOfNewText(wanted, proven);
    if (!this.#toBytes(this.#text).equals(bytes)) {
      throw new AlcoveError('bad-input', `it is not sound ${encoding}, so it would not be saved as it was`);
    }
  }

  get format(): FormatName {
    return this.#format.title;
  }

  /** Each place of each entry, by the address that the reader gives. */
  async occurrences(): Promise<Map<string, Occurrence[]>> {
    const spans = [...SPAN_FINDERS[this.format](this.#text)];
    const bases = MARKUP.includes(this.format) ? await this.#basesOf(spans) : undefined;
    const byAddress = new Map<string, Occurrence[]>();
    let [line, counted] = [1, 0];
    for (const [at, span] of spans.entries()) {
      line += this.#text.slice(counted, span.start).match(/\r\n?|\n/g)?.length ?? 0;
      counted = span.start;
      const base = bases ? bases.get(at) : '';
      if (base === undefined) continue;
      const address = resolveAgainst(base, this.format === 'ASX' ? span.address.trim() : span.address);
      const others = byAddress.get(address) ?? [];
      others.push({ ...span, line, base });
      byAddress.set(address, others);
    }
    return byAddress;
  }

  /** Undefined if the list's format or encoding can't hold this address there. */
  replacement(at: Occurrence, address: string): Replacement | undefined {
    const own = address.startsWith(at.base) ? address.slice(at.base.length) : address;
    if (resolveAgainst(at.base, own) !== address) return undefined;
    const text = at.textFor(own);
    if (text === undefined) return undefined;
    const [encodedText, encodedAddress] = [this.#encoded(text), this.#encoded(address)];
    if (encodedText !== undefined && encodedAddress !== undefined)
      return { at, text: encodedText, address: encodedAddress };
    if (!MARKUP.includes(this.format) || !text.isWellFormed()) return undefined;
    return { at, text: text.replace(/[^\0-\x7f]/gu, (character) => `&#${character.codePointAt(0)};`), address };
  }

  /** The new contents. They are read back first, and nothing but the replaced addresses may have changed. */
  async with(replacements: Replacement[]): Promise<Buffer> {
    const text = this.#spliced(replacements.map(({ at, text: piece }) => [at, piece]));
    const replaced = new Set(replacements.map(({ at }) => resolveAgainst(at.base, at.address).trim()));
    const [before, after] = [await this.#entriesOf(this.#text), await this.#entriesOf(text)];
    const newAddresses = new Set(replacements.map(({ address }) => address));
    const isAsMeant = (entry: ListEntry, at: number): boolean => {
      const now = after[at] ? addressesOf(after[at]) : [];
      const wasReplaced = addressesOf(entry).some((address) => replaced.has(address.trim()));
      return now[0] === entry.text || (wasReplaced && now.some((address) => newAddresses.has(address)));
    };
    if (before.length !== after.length || !before.every(isAsMeant)) {
      throw new AlcoveError('bad-input', 'with the new paths it would not read as the same tracks');
    }
    return this.#toBytes(text);
  }

  /** Only the format's reader knows which spans are tracks and what base they have. So it is given their numbers to read. */
  async #basesOf(spans: AddressSpan[]): Promise<Map<number, string>> {
    const numbered = this.#spliced(spans.map((span, at) => [span, span.textFor(`alcove-span-${at}`) ?? '']));
    const bases = new Map<number, string>();
    for (const address of (await this.#entriesOf(numbered)).flatMap(addressesOf)) {
      const [, base = '', number] = /^(.*)alcove-span-(\d+)$/s.exec(address) ?? [];
      if (number !== undefined) bases.set(Number(number), base);
    }
    return bases;
  }

  async #entriesOf(text: string): Promise<ListEntry[]> {
    return [...(await this.#format.read(text, this.#file))];
  }

  #spliced(pieces: [AddressSpan, string][]): string {
    let text = '';
    let copied = 0;
    for (const [{ start, end }, piece] of pieces.toSorted(([a], [b]) => a.start - b.start)) {
      text += this.#text.slice(copied, start) + piece;
      copied = end;
    }
    return text + this.#text.slice(copied);
  }

  #encodingOfNewText(wanted: string | undefined, proven: TextEncoding | undefined): TextEncoding {
    const { encoding, bom } = this.#reading;
    if (bom > 0 || isWide(encoding)) return encoding;
    if (!this.#text.isWellFormed()) return encoding === 'utf-8' ? encoding : (proven ?? encoding);
    if (/[^\0-\x7f]/.test(this.#text)) return 'utf-8';
    // ASCII is read as UTF-8, but the first other character must be in the encoding that players are told of.
    const named = encodingNamed(declaredEncoding(this.#bytes) ?? wanted ?? 'utf-8');
    return named === undefined || isWide(named) ? 'utf-8' : named;
  }

  /** New text as it will stand in `#text`, if the encoding has all its characters. */
  #encoded(text: string): string | undefined {
    if (isWide(this.#encoding)) return text.isWellFormed() ? text : undefined;
    if (this.#encoding === 'utf-8' || !text.isWellFormed()) return text;
    const composed = text.normalize('NFC');
    const bytes = iconv.encode(composed, this.#encoding);
    return decodeAs(bytes, this.#encoding) === composed ? fromBytes(bytes) : undefined;
  }

  #toBytes(text: string): Buffer {
    const { encoding, bom } = this.#reading;
    const body = isWide(encoding) ? iconv.encode(text, encoding, { addBOM: false }) : toBytes(text);
    return Buffer.concat([this.#bytes.subarray(0, bom), body]);
  }
}

function addressesOf({ text, alternatives = [] }: ListEntry): string[] {
  return [text, ...alternatives];
}
