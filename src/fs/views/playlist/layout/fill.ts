// Fills a template with one file's fields. A value is only ever text: it can't make a folder, leave one, or hide a name.
import { foldedName } from '../../../../formats/playlists/spellings.ts';
import type { Value } from '../../../../search/where/field-kinds.ts';
import { markedName } from '../../short-name.ts';
import type { NameTemplate, Slot, Source, Template } from './template.ts';

/** A file's values of a field: none, one or several. */
export type ValuesOf = (field: string) => readonly Value[];

/** For each field that has several values, the one whose folder is being named. */
type Chosen = ReadonlyMap<string, Value>;

/** Two fields with 32 values each would show one file a thousand times. */
const MOST_FOLDERS_A_FILE = 64;
const NOTHING_CHOSEN: Chosen = new Map();

const SEPARATOR_AT_START = /^[\s\-–—_.,:;·]+/;
const SEPARATOR_AT_END = /[\s\-–—_.,:;·]+$/;
const OPEN_BRACKET = /[([][^()[\]]*$/;
const CLOSING_BRACKET = /^[^()[\]]*[)\]]/;

/** `foldersFor` for many files. An album's tracks follow each other, so its folders are named once, and they share the strings. */
export function folderNamer(template: Template): (valuesOf: ValuesOf) => string[] {
  const sources = template.folders.flatMap(({ slots }) => slots).flatMap((slot) => slot.sources);
  let last: { values: (readonly Value[])[]; folders: string[] } | undefined;
  return (valuesOf) => {
    const values = sources.map(({ field }) => valuesOf(field));
    if (!last?.values.every((before, at) => areEqual(before, values[at]))) {
      last = { values, folders: foldersFor(template, valuesOf) };
    }
    return last.folders;
  };
}

function areEqual(a: readonly Value[], b: readonly Value[] = []): boolean {
  return a.length === b.length && a.every((value, at) => value === b[at]);
}

/** The paths of the folders that show a file: one for each value of a field that has several. */
export function foldersFor({ folders }: Template, valuesOf: ValuesOf): string[] {
  let choices = [NOTHING_CHOSEN];
  for (const { slots } of folders) {
    for (const slot of slots) {
      const source = sourceOf(slot, valuesOf);
      if (!source || source.firstOnly || choices[0]?.has(source.field)) continue;
      const values = valuesOf(source.field);
      if (values.length < 2) continue;
      choices = choices.flatMap((chosen) => values.map((value) => new Map(chosen).set(source.field, value)));
      choices = choices.slice(0, MOST_FOLDERS_A_FILE);
    }
  }
  const paths = choices.map((chosen) => pathFor(folders, valuesOf, chosen));
  return paths.length === 1 ? paths : [...new Map(paths.map((path) => [foldedName(path), path])).values()];
}

/** A file's name without its extension. Undefined if the file has none of the fields in it. */
export function stemFor({ file }: Template, valuesOf: ValuesOf): string | undefined {
  return nameFor(file, valuesOf, NOTHING_CHOSEN);
}

function pathFor(folders: NameTemplate[], valuesOf: ValuesOf, chosen: Chosen): string {
  const names: string[] = [];
  for (const folder of folders) {
    const name = nameFor(folder, valuesOf, chosen);
    if (name !== undefined) {
      names.push(markedName(name, undefined, { whole: true }));
      continue;
    }
    // A folder whose fields all fall back on "" is left out, and `Unknown date` is not repeated inside itself.
    const label = folder.slots.findLast(({ fallback }) => fallback === undefined)?.label;
    const unknown = label && markedName(`Unknown ${label}`);
    if (unknown && unknown !== names.at(-1)) names.push(unknown);
  }
  return names.join('/');
}

function nameFor({ literals, slots }: NameTemplate, valuesOf: ValuesOf, chosen: Chosen): string | undefined {
  const texts = slots.map((slot) => textFor(slot, valuesOf, chosen));
  if (texts.length > 0 && texts.every((text) => text === '')) return undefined;
  const between = texts.includes('') ? closingGaps(literals, texts) : literals;
  const name = between
    .map((literal, at) => literal + (texts[at] ?? ''))
    .join('')
    .trim();
  const mayBeHidden = literals[0]?.startsWith('.') === true && /[^.]/.test(name);
  return name.startsWith('.') && !mayBeHidden ? `_${name.slice(1)}` : name;
}

function sourceOf({ sources }: Slot, valuesOf: ValuesOf): Source | undefined {
  return sources.find(({ field }) => valuesOf(field).length > 0);
}

/** Empty if the file lacks the field. */
function textFor(slot: Slot, valuesOf: ValuesOf, chosen: Chosen): string {
  const source = sourceOf(slot, valuesOf);
  const text = (source && writtenValues(source, valuesOf(source.field), chosen)) || (slot.fallback ?? '');
  return /[/\p{Cc}]/u.test(text) ? asPlainText(text) : text.trim();
}

function writtenValues({ field, format, firstOnly }: Source, values: readonly Value[], chosen: Chosen): string {
  const only = firstOnly || values.length === 1 ? values[0] : chosen.get(field);
  return only === undefined ? [...new Set(values.map(format))].join(', ') : format(only);
}

function asPlainText(text: string): string {
  return text
    .replaceAll('/', '_')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}

/** The literals without what belonged to a missing field: the brackets around it, and one of the separators beside it. */
function closingGaps(literals: string[], texts: string[]): string[] {
  const kept = [...literals];
  for (const [at, text] of texts.entries()) {
    if (text !== '') continue;
    let [before = '', after = ''] = kept.slice(at);
    const isBracketed = OPEN_BRACKET.test(before) && CLOSING_BRACKET.test(after);
    if (isBracketed) {
      before = before.replace(OPEN_BRACKET, '');
      after = after.replace(CLOSING_BRACKET, '');
    }
    const hasEarlier = texts.slice(0, at).some(Boolean);
    const hasLater = texts.slice(at + 1).some(Boolean);
    const endsGroup = isBracketed || !hasLater || /^[)\]]/.test(after);
    if (hasEarlier && endsGroup) before = before.replace(SEPARATOR_AT_END, '');
    else after = after.replace(SEPARATOR_AT_START, '');
    // What is left of both now lies before the next field.
    kept.splice(at, 2, '', before + after);
  }
  return kept;
}
