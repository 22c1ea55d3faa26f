// Gives a playlist's items their places under a template. Only the place is kept, since the tags would take far more room.
import { basename } from 'node:path';
import { comparePaths } from '../../../../base/bytes.ts';
import { groupBy } from '../../../../base/group-by.ts';
import type { Paths } from '../../../../base/paths.ts';
import { counted } from '../../../../base/quantities.ts';
import { selectorsIn } from '../../../../base/resource-ref.ts';
import { facetCollections, FacetFields } from '../../../../search/where/facets.ts';
import { isMediaField, type Value } from '../../../../search/where/field-kinds.ts';
import { unknownField } from '../../../../search/where/parse.ts';
import { facetsStamp } from '../../../../store/facets/read.ts';
import type { FieldName, Fields } from '../../../../store/fields/fields.ts';
import { below } from '../../../originals/folder.ts';
import { realPathOf } from '../../../originals/originals.ts';
import { splitEnding, withoutLeadingNumber } from '../../short-name.ts';
import type { Gathering } from '../gather.ts';
import { type Item, originalOf } from '../item.ts';
import { folderNamer, stemFor, type ValuesOf } from './fill.ts';
import { LAYOUT_FIELDS } from './formats.ts';
import { TagLookup, tagsStamp } from './tag-lookup.ts';
import { parseTemplate, type Template } from './template.ts';

/** Gives a reason once the items may have other places. */
type Check = () => string | undefined;

const NONE: readonly Value[] = [];

export class Placer {
  /** Whether the template has a field that comes from tags. */
  readonly usesTags: boolean;
  readonly checks: Check[] = [];
  readonly #template: Template;
  readonly #gathering: Gathering;
  readonly #facets = new Map<string, (path: string) => string[]>();
  readonly #foldersFor: (valuesOf: ValuesOf) => string[];
  /** The indexes that are asked for tags. */
  readonly #selectors: string[];
  /** For the items that are in more than one folder, the others. */
  readonly #otherFolders = new Map<Item, string[]>();

  constructor(gathering: Gathering) {
    const { spec, paths } = gathering;
    this.#gathering = gathering;
    this.#template = parseTemplate(spec.layout, { anyField: true });
    this.#foldersFor = folderNamer(this.#template);
    this.usesTags = this.#template.fields.some(isMediaField);
    // Any index may have the tags of a listed file.
    this.#selectors = spec.lists.length + spec.files.length > 0 ? [] : selectorsIn(spec.query?.in);
    if (this.usesTags) this.checks.push(tagsCheck(paths, this.#selectors));
    this.#readFacets();
  }

  /** In how many folders an item with these tags will be. */
  async countFolders(item: Item, tags: Fields | undefined): Promise<number> {
    const modified = this.#template.fields.includes('modified') ? await modifiedOf(item) : undefined;
    return this.#foldersFor(this.#valuesOf(item, tags, modified)).length;
  }

  /** Places the items, and returns them with one more for each further folder. */
  async placeAll(items: Item[]): Promise<Item[]> {
    await this.#placeByIndexes(items);
    if (this.#otherFolders.size === 0) return items;
    return items.flatMap((item) => {
      const others = this.#otherFolders.get(item) ?? [];
      return [item, ...others.map((shownIn): Item => ({ ...item, shownIn, again: true }))];
    });
  }

  async #placeByIndexes(items: Item[]): Promise<void> {
    const { paths, finder, tally } = this.#gathering;
    const { fields } = this.#template;
    const warn = (text: string): void => tally.note(text);
    const lookup = this.usesTags ? new TagLookup(paths, this.#selectors, fields.filter(isMediaField), warn) : undefined;
    const byFolder = [...groupBy(items, ({ folder }) => folder?.path ?? '')].sort(([a], [b]) => comparePaths(a, b));
    const unread: Item[] = [];
    try {
      for (const item of byFolder.flatMap(([, group]) => group)) {
        const pause = finder.disk.pause();
        if (pause) await pause;
        const original = originalOf(item);
        const tags = lookup && original && (lookup.tagsAt(original) ?? (await lookup.tagsElsewhere(original)));
        if (lookup && original && !tags && this.#facets.size === 0) unread.push(item);
        this.#put(item, tags, fields.includes('modified') ? await modifiedOf(item) : undefined);
      }
    } finally {
      lookup?.close();
    }
    if (!unread[0]) return;
    const files = `${counted(unread.length, 'file')}, such as ${pathOf(unread[0])}`;
    tally.note(`the layout has no tags for ${files}. Tags come from a database or catalog that has \`media: true\`.`);
  }

  #valuesOf(item: Item, tags: Fields | undefined, modified: string | undefined): ValuesOf {
    return (field) => {
      const value = tags?.[field as FieldName] ?? (field === 'modified' ? modified : plainField(item, field));
      if (value === undefined) return this.#facets.get(field)?.(pathOf(item)) ?? NONE;
      return Array.isArray(value) ? value : [value];
    };
  }

  #put(item: Item, tags: Fields | undefined, modified: string | undefined): void {
    const [ownStem, ending] = splitEnding(item.name);
    const valuesOf = this.#valuesOf(item, tags, modified);
    const folders = this.#foldersFor(valuesOf);
    const name = (this.#stemOf(item, tags, valuesOf) ?? ownStem) + ending;
    item.shownIn = folders[0] ?? '';
    // Where the two are equal, one string serves.
    item.shownAs = name === item.name ? item.name : name;
    if (folders.length > 1) this.#otherFolders.set(item, folders.slice(1));
  }

  /** Where the file's name stands in for a title, `03 Intro` must not become `03 03 Intro`. */
  #stemOf(item: Item, tags: Fields | undefined, valuesOf: ValuesOf): string | undefined {
    const showsTrack = tags?.track !== undefined && this.#template.fields.includes('track');
    if (!showsTrack || tags.title !== undefined || !this.#template.fields.includes('title'))
      return stemFor(this.#template, valuesOf);
    const unnumbered = [splitEnding(withoutLeadingNumber(item.name))[0]];
    return stemFor(this.#template, (field) => (field === 'name' ? unnumbered : valuesOf(field)));
  }

  /** A facet fills a field of its name, unless the file has such a tag. */
  #readFacets(): void {
    const { spec, paths, tally } = this.#gathering;
    const fields = this.#template.fields.filter((field) => isMediaField(field) || !LAYOUT_FIELDS.includes(field));
    if (fields.length === 0) return;
    const collection = spec.query?.collection;
    this.checks.push(facetsCheck(paths, collection));
    const facets = new FacetFields(paths, collection);
    const known = facets.names();
    for (const field of fields) {
      if (known.includes(field)) {
        this.#facets.set(field, facets.valuesFor(field));
      } else if (!isMediaField(field)) {
        const { message, remedy } = unknownField(field, [...new Set([...LAYOUT_FIELDS, ...known])]);
        tally.note(`layout: ${message}. ${remedy}`);
      }
    }
  }
}

/** The checks are made outside the class, so that they don't keep it alive. */
function tagsCheck(paths: Paths, selectors: string[]): Check {
  return changeIn(() => tagsStamp(paths, selectors), 'the tags changed');
}

function facetsCheck(paths: Paths, collection: string | undefined): Check {
  const collections = (): string[] => (collection === undefined ? facetCollections(paths) : [collection]);
  return changeIn(() => JSON.stringify(collections().map((each) => facetsStamp(paths, each))), 'the facets changed');
}

function changeIn(stamp: () => string, reason: string): Check {
  const before = stamp();
  return () => (stamp() === before ? undefined : reason);
}

function pathOf({ folder, name }: Item): string {
  return folder ? below(folder.path, name) : name;
}

/** The fields that follow from where a file is listed. */
function plainField({ name, folder, list }: Item, field: string): string | undefined {
  if (field === 'name') return splitEnding(name)[0];
  if (field === 'ext') return splitEnding(name)[1].slice(1) || undefined;
  if (field === 'folder') return folder && (basename(folder.path) || undefined);
  return field === 'list' && list !== undefined ? basename(list) : undefined;
}

/** In local time, and written as `taken` is. */
async function modifiedOf(item: Item): Promise<string | undefined> {
  const original = originalOf(item);
  try {
    const time = (await original?.folder.calls.lstat(realPathOf(original)))?.mtime;
    return time && new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString();
  } catch {
    // The file has gone since it was found, which the next reload will show.
    return undefined;
  }
}
