// The page's search box. It runs in the server's own process at every keystroke, so it touches no user's disk itself.
import fs from 'node:fs';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { catalogLocator } from '../../indexers/disks/locate.ts';
import type { IndexKind } from '../../store/indexes.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import { thumbnailFile, thumbnailKey } from '../../store/thumbnails.ts';
import { inputSchema, integerFrom } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { bestHits, namesakesOf } from './hits.ts';
import { type Hit, type RootOf, SameFiles } from './same-files.ts';

const USUAL_LIMIT = 60;
const HIGHEST_LIMIT = 5000;
const LONGEST_TEXT = 1000;
const MOST_PLACES = 50;

/** Where one copy of a result is. */
export interface Place {
  kind: IndexKind;
  index: string;
  path: string;
  /** Always true for a database. */
  connected: boolean;
  /** Where the disk is kept. */
  location?: string;
  /** It lies inside an archive. */
  member?: true;
  rotted?: true;
}

export interface SearchResult {
  name: string;
  type: EntryType;
  /** Only a catalog knows these. `mtime` is in seconds since 1970. */
  size?: number;
  mtime?: number;
  hash?: string;
  /** What to ask `/api/v1/thumbnail` for. */
  thumbnail?: { index: string; key: string };
  places: Place[];
}

export interface SearchAnswer {
  results: SearchResult[];
  /** Whether a higher `limit` may give more. */
  more: boolean;
}

/** Finds what a search box's text asks for. Names that match come before folders that do, and a file's copies are one result. */
export const search = defineOperation({
  name: 'search',
  access: 'read',
  input: inputSchema([1, 1], { limit: integerFrom(1) }),
  async run({ args: [text = ''], limit = USUAL_LIMIT }, context): Promise<SearchAnswer> {
    if (limit > HIGHEST_LIMIT) throw new AlcoveError('limit', `a search gives at most ${HIGHEST_LIMIT} results`);
    if (text.length > LONGEST_TEXT)
      throw new AlcoveError('limit', `a search is longer than ${LONGEST_TEXT} characters`);
    const { hits, more } = await bestHits(text, limit, context);
    const rootOf = catalogLocator();
    const files = new SameFiles(rootOf);
    const all = [...hits, ...(await namesakesOf(hits, context))];
    for (const hit of all) if (hit.index.kind === 'Catalog') files.add(hit);
    const groups = [...new Set(hits.map((hit) => files.add(hit)))];
    const results = groups.slice(0, limit).map((group) => resultOf(group, rootOf));
    return { results, more: more || groups.length > limit };
  },
  publish: (answer) => answer,
});

function resultOf(group: Hit[], rootOf: RootOf): SearchResult {
  // A database that sees a catalog's file adds no copy.
  const recorded = group.filter(({ index }) => index.kind === 'Catalog');
  const hits = recorded.length > 0 ? recorded.slice(0, MOST_PLACES) : group.slice(0, 1);
  const [{ entry }] = hits as [Hit];
  const places = hits.map(({ index, entry: { path, member, rotted } }) => ({
    kind: index.kind,
    index: index.name,
    path,
    connected: index.kind === 'Database' || rootOf(index) !== undefined,
    location: index.location,
    member,
    rotted: rotted !== undefined || undefined,
  }));
  const { path, type, size, mtime, hash } = entry;
  const facts = type === 'dir' ? { mtime } : { size, mtime, hash, thumbnail: thumbnailAmong(recorded) };
  return { name: nameOf(path), type, ...facts, places };
}

function thumbnailAmong(hits: Hit[]): SearchResult['thumbnail'] {
  for (const { index, entry } of hits) {
    const key = thumbnailKey(entry);
    if (fs.existsSync(thumbnailFile(index.folder, key))) return { index: index.name, key };
  }
  return undefined;
}
