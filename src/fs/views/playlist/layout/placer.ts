// Gives a playlist's items their places under a template. Only the place is kept, since the tags would take far more room.
import { basename } from 'node:path';
import { comparePaths } from '../../../../base/bytes.ts';
import { groupBy } from '../../../../base/group-by.ts';
import { counted } from '../../../../base/quantities.ts';
import { facetCollections, FacetFields } from '../../../../search/where/facets.ts';
import { isMediaField, type Value } from '../../../../search/where/field-kinds.ts';
import { unknownField } from '../../../../search/where/parse.ts';
import { facetsStamp } from '../../../../store/facets/read.ts';
import type { Fields } from '../../../../store/fields/fields.ts';
import { below } from '../../../originals/folder.ts';
import { realPathOf } from '../../../originals/originals.ts';
import { splitEnding, withoutLeadingNumber } from '../../short-name.ts';
import type { Gathering } from '../gather.ts';
import { type Item, originalOf } from '../item.ts';
import { foldersFor, stemFor, type ValuesOf } from './fill.ts';
import { LAYOUT_FIELDS } from './formats.ts';
import { TagLookup, tagsStamp } from './tag-lookup.ts';
import { parseTemplate, type Template } from './template.ts';

const NONE: readonly Value[] = [];

export class Placer {
  /** Whether the template has a field that comes from tags. */
  readonly usesTags: boolean;
  readonly #template: Template;
  readonly #gathering: Gathering;
  readonly #facets = new Map<string, (path: string) => string[]>();
  /** Each path of a folder once, so that its items share one string. */
  readonly #folders = new Map<string, string>();
  /** For the items that are in more than one folder, the others. */
  readonly #otherFolders = new Map<Item, string[]>();
  /** Each gives a reason once the items may have other places. */
  readonly checks: (() => string | undefined)[] = [];

  constructor(gathering: Gathering) {
    this.#gathering = gathering;
    this.#template = parseTemplate(gathering.spec.layout, { anyField: true });
    this.usesTags = this.#template.fields.some(isMediaField);
    this.#readFacets();
  }

  /** Places an item whose tags are at hand, and says in how many folders it is. */
  async place(item: Item, tags: Fields | undefined): Promise<number> {
    const modified = this.#template.fields.includes('modified') ? await modifiedOf(item) : undefined;
    const [ownStem, ending] = splitEnding(item.name);
    const valuesOf: ValuesOf = (field) => {
      const value = isMediaField(field) ? tags?.[field] : field === 'modified' ? modified : plainField(item, field);
      if (value === undefined) return this.#facets.get(field)?.(pathOf(item)) ?? NONE;
      return Array.isArray(value) ? value : [value];
    };
    const [folder = '', ...others] = foldersFor(this.#template, valuesOf).map((path) => this.#shared(path));
    const name = (this.#stemOf(item, tags, valuesOf) ?? ownStem) + ending;
    item.place = { folder, name: name === item.name ? item.name : name };
    if (others.length > 0) this.#otherFolders.set(item, others);
    return others.length + 1;
  }

  /** Places the items that are left, and returns all of them, with one more for each further folder. */
  async placeAll(items: Item[]): Promise<Item[]> {
    const left = items.filter(({ place }) => !place);
    if (this.usesTags && left.length > 0) await this.#placeByIndexes(left);
    else for (const item of left) await this.#placeInTurn(item, undefined);
    if (this.#otherFolders.size === 0) return items;
    return items.flatMap((item) => {
      const name = item.place?.name ?? item.name;
      const others = this.#otherFolders.get(item) ?? [];
      return [item, ...others.map((folder): Item => ({ ...item, place: { folder, name }, again: true }))];
    });
  }

  /** Where the file's name stands in for a title, `03 Intro` must not become `03 03 Intro`. */
  #stemOf(item: Item, tags: Fields | undefined, valuesOf: ValuesOf): string | undefined {
    const showsTrack = tags?.track !== undefined && this.#template.fields.includes('track');
    if (!showsTrack || tags.title !== undefined) return stemFor(this.#template, valuesOf);
    const unnumbered = [splitEnding(withoutLeadingNumber(item.name))[0]];
    return stemFor(this.#template, (field) => (field === 'name' ? unnumbered : valuesOf(field)));
  }

  async #placeByIndexes(items: Item[]): Promise<void> {
    const { paths, tally } = this.#gathering;
    this.checks.push(changeIn(() => tagsStamp(paths), 'the tags changed'));
    const lookup = new TagLookup(paths, (text) => tally.note(text));
    const byFolder = [...groupBy(items, ({ folder }) => folder?.path ?? '')].sort(([a], [b]) => comparePaths(a, b));
    const unread: Item[] = [];
    try {
      for (const item of byFolder.flatMap(([, group]) => group)) {
        const original = originalOf(item);
        const record = original && (await lookup.recordOf(original));
        if (original && !record && this.#facets.size === 0) unread.push(item);
        await this.#placeInTurn(item, record?.fields);
      }
    } finally {
      lookup.close();
    }
    if (!unread[0]) return;
    const files = `${counted(unread.length, 'file')}, such as ${pathOf(unread[0])}`;
    tally.note(`the layout has no tags for ${files}. Tags come from a database or catalog that has \`media: true\`.`);
  }

  async #placeInTurn(item: Item, tags: Fields | undefined): Promise<void> {
    await this.#gathering.finder.disk.pause();
    await this.place(item, tags);
  }

  /** A facet fills a field of its name, unless the file has such a tag. */
  #readFacets(): void {
    const { spec, paths, tally } = this.#gathering;
    const fields = this.#template.fields.filter((field) => isMediaField(field) || !LAYOUT_FIELDS.includes(field));
    if (fields.length === 0) return;
    const collection = spec.query?.collection;
    const collections = (): string[] => (collection === undefined ? facetCollections(paths) : [collection]);
    const stamp = (): string => JSON.stringify(collections().map((each) => facetsStamp(paths, each)));
    this.checks.push(changeIn(stamp, 'the facets changed'));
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

  #shared(path: string): string {
    const known = this.#folders.get(path);
    if (known === undefined) this.#folders.set(path, path);
    return known ?? path;
  }
}

function changeIn(stamp: () => string, reason: string): () => string | undefined {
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
