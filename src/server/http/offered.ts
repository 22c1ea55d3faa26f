// Everything that HTTP offers, and the options that a caller may give. What is not listed here is refused, so a new
// operation or option reaches the network only by a line in this file. No option that names a path of the machine is here.
import type { OptionsOf } from '../../app/operation.ts';
import type { OPERATIONS } from '../../app/operations.ts';
import type { PAGE_OPERATIONS } from '../../app/page/operations.ts';

type Operations = typeof OPERATIONS & typeof PAGE_OPERATIONS;

export interface Offer<Option = string> {
  /** One line for the OpenAPI file. */
  summary: string;
  access: 'read' | 'write';
  options: readonly Option[];
  /** The operation behind it, if that has another name. */
  runs?: keyof Operations;
  /** The server gives it the option `file`, which names the server's own manifests. */
  usesManifests?: true;
}

const TREE = ['recursive', 'depth', 'size', 'archives'] as const;

export const OFFERED = {
  apply: { summary: 'Make the machine match the manifests', access: 'write', options: [], usesManifests: true },
  backup: { summary: 'Make the copies that policies lack', access: 'write', options: ['dryRun'] },
  coverage: {
    summary: 'List the files that are on too few disks',
    access: 'read',
    options: ['copies', 'in', 'archives', 'quick', 'folders', 'without'],
  },
  diff: {
    summary: 'Compare two catalogs, or one with an earlier scan',
    access: 'read',
    options: ['back', 'archives', 'sizeOnly', 'metadata', 'noMoves'],
  },
  disks: { summary: 'List the catalogs and databases, and which disks are connected', access: 'read', options: [] },
  du: { summary: 'List the size of each folder', access: 'read', options: [...TREE, 'files'], runs: 'duListing' },
  dupes: {
    summary: 'List equal files or folders',
    access: 'read',
    options: ['in', 'size', 'across', 'archives', 'folders'],
  },
  fileDetails: { summary: 'Give all that an index knows of one entry', access: 'read', options: [] },
  find: {
    summary: 'Search databases and catalogs',
    access: 'read',
    options: [
      'in',
      'ignoreCase',
      'caseSensitive',
      'ignoreAccents',
      'basename',
      'fixedStrings',
      'glob',
      'type',
      'size',
      'newer',
      'older',
      'existing',
      'exclude',
      'where',
      'sort',
      'limit',
    ],
  },
  folder: { summary: 'List one folder of an index, with sizes', access: 'read', options: [] },
  folderCopies: { summary: 'Count the copies of each entry in a folder of a catalog', access: 'read', options: [] },
  history: { summary: "List a catalog's kept scans, or follow a path through them", access: 'read', options: [] },
  launch: {
    summary: 'Start a game on this MiSTer',
    access: 'write',
    options: ['id', 'random', 'facet', 'favorites', 'dryRun'],
  },
  ls: { summary: 'List the indexes, or what is in one', access: 'read', options: TREE },
  plan: { summary: 'Say what apply would do', access: 'read', options: [], usesManifests: true },
  playing: { summary: 'Give the loaded core, and its game', access: 'read', options: [] },
  repair: { summary: 'Replace rotted files from sound copies', access: 'write', options: ['dryRun'] },
  resource: { summary: "Give a resource's manifest and log", access: 'read', options: [] },
  saveSearch: {
    summary: 'Declare a playlist at ~/Alcove/NAME with a search as its query',
    access: 'write',
    options: [],
    usesManifests: true,
  },
  search: {
    summary: "Find a search box's words and conditions, with a file's copies as one result",
    access: 'read',
    options: ['limit'],
  },
  searchGames: {
    summary: 'List the games that match some words and facets',
    access: 'read',
    options: ['facet', 'favorites', 'recent', 'offset', 'limit'],
  },
  setFavorite: { summary: 'Mark a game as a favourite, or clear the mark', access: 'write', options: ['on'] },
  status: { summary: 'Give the state of each resource', access: 'read', options: [] },
  update: { summary: 'Rescan databases and catalogs', access: 'write', options: ['rehash'] },
  verify: { summary: 'Read a disk back, and record rot', access: 'write', options: ['resume'] },
  where: { summary: 'List the copies of a file', access: 'read', options: ['in', 'quick'] },
} as const satisfies { [Name in keyof Operations]?: Offer<keyof OptionsOf<Operations[Name]>> };

export type OfferedName = keyof typeof OFFERED;
