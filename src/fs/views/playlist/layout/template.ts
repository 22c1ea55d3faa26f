// The parser of a layout that is a template, such as `{albumartist}/{year} {album}/{track} {title}`.
import { AlcoveError } from '../../../../base/error.ts';
import { didYouMean } from '../../../../base/suggest.ts';
import { fieldKey, isBuiltIn } from '../../../../search/where/field-kinds.ts';
import { unknownField } from '../../../../search/where/parse.ts';
import { type Format, formatNamed, formatNamesOf, LAYOUT_FIELDS } from './formats.ts';

/** A field, and how it is written. */
export interface Source {
  field: string;
  format: Format;
  /** Of several values, only the first counts. */
  firstOnly: boolean;
}

/** What stands between two braces. The first source that has a value fills it. */
export interface Slot {
  sources: Source[];
  /** The text in quotes at its end. */
  fallback?: string;
  /** What the field is called in `Unknown album`. */
  label: string;
}

/** The name of a folder or a file. Each slot lies between two literals, so there is one more of those. */
export interface NameTemplate {
  literals: string[];
  slots: Slot[];
}

export interface Template {
  folders: NameTemplate[];
  /** Without the extension. */
  file: NameTemplate;
  /** All that it may ask of a file. */
  fields: string[];
}

const LONGEST = 1000;
/** With 255 bytes for each name, a path then stays well below what the kernel takes. */
const MOST_FOLDERS = 8;

/** The field that stands in when a file lacks another. */
const STAND_INS = new Map([
  ['albumartist', 'artist'],
  ['artist', 'albumartist'],
  ['title', 'name'],
]);

const LABELS = new Map([
  ['albumartist', 'artist'],
  ['taken', 'date'],
  ['modified', 'date'],
  ['ext', 'type'],
]);

const SOURCE = /\s*(\p{L}[\p{L}\p{N}_ -]*?)\s*(?::\s*([^\s|}]*)\s*)?(?=[|}])/duy;
const FALLBACK = /\s*(?:"([^"]*)"|'([^']*)')\s*(?=\})/y;

/** Throws `bad-input` with the position of the mistake. With `anyField`, a field that is not built in is a facet. */
export function parseTemplate(text: string, { anyField = false } = {}): Template {
  if (text.length > LONGEST) throw new AlcoveError('limit', `the layout is longer than ${LONGEST} characters`);
  // The extension is always kept, so it would be there twice.
  return new Parser(text.replace(/\.\{ext\}$/, ''), anyField).template();
}

class Parser {
  readonly #text: string;
  readonly #anyField: boolean;
  #at = 0;

  constructor(text: string, anyField: boolean) {
    this.#text = text;
    this.#anyField = anyField;
  }

  template(): Template {
    const folders: NameTemplate[] = [];
    for (;;) {
      const start = this.#at;
      const name = this.#name();
      const isFile = this.#at === this.#text.length;
      if (name.slots.length === 0) this.#checkPlainName(start, isFile);
      if (isFile) {
        const sources = [...folders, name].flatMap(({ slots }) => slots).flatMap((slot) => slot.sources);
        return { folders, file: name, fields: [...new Set(sources.map(({ field }) => field))] };
      }
      if (folders.length === MOST_FOLDERS) {
        throw this.#mistake(`a layout has at most ${MOST_FOLDERS} levels of folders`, 'Join two of them.');
      }
      folders.push(name);
      this.#at++;
    }
  }

  #checkPlainName(start: number, isFile: boolean): void {
    const written = this.#text.slice(start, this.#at);
    if (isFile) {
      const remedy = 'After the last slash, write a field such as {title}, or {name} for the name that it has.';
      throw this.#mistake('the layout gives every file the same name', remedy, start, written.length);
    }
    if (/^\.{0,2}$/.test(written.trim())) {
      const message = written.trim() === '' ? 'this folder has no name' : `no folder can be named "${written}"`;
      throw this.#mistake(message, 'A layout names folders inside the mount.', start, written.length);
    }
  }

  /** Reads up to the next slash. */
  #name(): NameTemplate {
    const name: NameTemplate = { literals: [], slots: [] };
    for (;;) {
      const written = this.#take(/(?:[^{}/\p{Cc}]|\{\{|\}\})*/uy)?.[0] ?? '';
      name.literals.push(written.replaceAll('{{', '{').replaceAll('}}', '}'));
      const next = this.#text[this.#at];
      if (next === undefined || next === '/') return name;
      if (next === '}') throw this.#mistake('this brace closes nothing', 'For a brace in a name, write }}.');
      if (next !== '{') throw this.#mistake('a layout holds no control characters', 'Write it on one line.');
      name.slots.push(this.#slot());
    }
  }

  #slot(): Slot {
    if (!this.#isClosed()) throw this.#mistake('this brace is never closed', 'Write a field as {album}.');
    this.#at++;
    const { source, written } = this.#source(true);
    const slot: Slot = { sources: [source], label: LABELS.get(source.field) ?? written };
    while (this.#take(/\|/y)) {
      const quoted = this.#take(FALLBACK);
      if (quoted) slot.fallback = quoted[1] ?? quoted[2];
      else slot.sources.push(this.#source(false).source);
    }
    this.#at++;
    const standIn = STAND_INS.get(source.field);
    const saysWhatElse = slot.sources.length > 1 || slot.fallback !== undefined;
    if (standIn && !saysWhatElse) slot.sources.push({ ...source, field: standIn });
    return slot;
  }

  #isClosed(): boolean {
    return /^\{(?:"[^"]*"|[^{}/])*\}/.test(this.#text.slice(this.#at));
  }

  #source(isFirst: boolean): { source: Source; written: string } {
    const match = this.#take(SOURCE);
    if (!match) {
      throw this.#mistake('a field is expected here', 'Write {album}, {taken:year} or {genre|"No genre"}.');
    }
    const [, written = '', formatName] = match;
    const field = fieldKey(written);
    const problem = this.#fieldProblem(field, written, isFirst);
    if (problem) throw this.#mistake(problem.message, problem.remedy, match.indices?.[1]?.[0], written.length);
    const format = formatNamed(field, formatName);
    if (format) return { source: { field, format, firstOnly: formatName === 'first' }, written };
    const known = formatNamesOf(field);
    const remedy = didYouMean(formatName ?? '', known) ?? `It has ${known.join(', ')}.`;
    const message = `${written} has no format "${formatName}"`;
    throw this.#mistake(message, remedy, match.indices?.[2]?.[0], formatName?.length);
  }

  #fieldProblem(field: string, written: string, isFirst: boolean): { message: string; remedy: string } | undefined {
    if (LAYOUT_FIELDS.includes(field)) return undefined;
    if (isBuiltIn(field)) {
      return { message: `a layout can't use ${field}`, remedy: `Its fields are ${LAYOUT_FIELDS.join(', ')}.` };
    }
    if (this.#anyField) return undefined;
    const problem = unknownField(written, LAYOUT_FIELDS);
    return isFirst ? problem : { ...problem, remedy: `${problem.remedy} For plain text, write "${written}".` };
  }

  #take(regex: RegExp): RegExpExecArray | null {
    regex.lastIndex = this.#at;
    const match = regex.exec(this.#text);
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #mistake(message: string, remedy: string, start = this.#at, length = 1): AlcoveError {
    const excerpt = this.#text.replace(/\p{Cc}/gu, ' ');
    const position = { file: 'layout', line: 1, column: start + 1, length: Math.max(1, length), excerpt };
    return new AlcoveError('bad-input', message, { remedy, position });
  }
}
