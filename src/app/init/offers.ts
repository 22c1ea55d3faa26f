// Turns what the survey found into manifests that `init` can offer. It is pure.
import { basename } from 'node:path';
import { isRecord } from '../../base/is-record.ts';
import { shortenPath } from '../../base/paths.ts';
import { formatSize } from '../../base/quantities.ts';
import type { RemovableDisk } from '../../indexers/survey/removable-disks.ts';
import type { ListFolder, Survey } from '../../indexers/survey/survey.ts';
import { freeName } from '../transfer/import/free-name.ts';

export interface Offer {
  /** What `--add` takes. It is also the name of the main resource. */
  name: string;
  /** The folder that was found. */
  path: string;
  /** What the user would get. */
  summary: string;
  resources: { kind: string; metadata: { name: string }; spec: object }[];
}

/** What an offer is made with. */
interface Naming {
  /** Returns this name, or one like it if it is taken. */
  claim(name: string): string;
  /** A path as a manifest has it. */
  portable(path: string): string;
}

/** A resource that is declared or applied. */
interface Known {
  kind: string;
  name: string;
  spec: unknown;
}

const STARTER_NAMES = ['home', 'music'];

/** Each gets a database with tags, and a folder that is arranged by them. */
const LIBRARIES = {
  music: {
    name: 'albums',
    type: 'audio',
    layout: '{albumartist}/{year} {album}/{track} {title}',
    what: 'your music by artist and album',
  },
  pictures: {
    name: 'photos',
    type: 'img',
    layout: '{taken:year}/{taken:month}/{name}',
    what: 'your photos by year and month',
  },
  videos: { name: 'videos', type: 'video', layout: '{modified:year}/{name}', what: 'your videos by year' },
} as const;

/** Nothing is offered for a folder or a disk that one of the `known` resources reads already. */
export function offersFor(survey: Survey, known: Known[], home: string): Offer[] {
  const taken = new Set([...STARTER_NAMES, ...known.map(({ name }) => name)].map((name) => name.toLowerCase()));
  const naming: Naming = {
    claim(wanted) {
      const name = freeName(wanted, (each) => taken.has(each.toLowerCase()));
      taken.add(name.toLowerCase());
      return name;
    },
    portable: (path) => shortenPath(path, home),
  };
  const isNew = (kinds: string[], ...marks: (string | undefined)[]): boolean =>
    !known.some((each) => kinds.includes(each.kind) && sourcesOf(each).some((source) => marks.includes(source)));

  const libraries = (['music', 'pictures', 'videos'] as const).flatMap((sort) => {
    const path = survey[sort];
    return path !== undefined && isNew(['Database'], path) ? libraryOffer(sort, path, naming) : [];
  });
  const lists = survey.lists.filter(({ path }) => isNew(['Playlist'], path));
  const disks = survey.disks.filter(({ path, uuid, label }) => isNew(['Catalog'], path, uuid, label));
  const games = survey.games.filter((path) => isNew(['FacetView'], path));
  return [
    ...libraries,
    ...lists.map((folder) => listsOffer(folder, naming)),
    ...disks.map((disk) => diskOffer(disk, naming)),
    ...games.map((path) => gamesOffer(path, naming)),
  ];
}

/** The paths that a resource reads, and the UUID or label of its disk. */
function sourcesOf({ spec }: Known): string[] {
  const { dirs, lists, source } = isRecord(spec) ? spec : {};
  const values = [dirs, lists, isRecord(source) ? [source.uuid, source.label] : source].flat();
  return values.filter((value) => typeof value === 'string');
}

function libraryOffer(sort: keyof typeof LIBRARIES, path: string, naming: Naming): Offer {
  const { type, layout, what } = LIBRARIES[sort];
  const name = naming.claim(LIBRARIES[sort].name);
  const index = naming.claim(`${sort}-library`);
  const mount = `~/Alcove/${name}`;
  const database = { dirs: [naming.portable(path)], ignoreHidden: true, media: true, refresh: '1h' };
  const playlist = { query: { in: [index], type }, layout, readOnly: true, mount };
  return {
    name,
    path,
    summary: `${what}, in ${mount}`,
    resources: [
      { kind: 'Database', metadata: { name: index }, spec: database },
      { kind: 'Playlist', metadata: { name }, spec: playlist },
    ],
  };
}

function listsOffer(folder: ListFolder, naming: Naming): Offer {
  const name = naming.claim(folder.name);
  const mount = `~/Alcove/${name}`;
  const base = folder.base && naming.portable(folder.base);
  const spec = { lists: [naming.portable(folder.path)], base, layout: 'lists', readOnly: true, mount };
  const resources = [{ kind: 'Playlist', metadata: { name }, spec }];
  return { name, path: folder.path, summary: `a folder for each list, in ${mount}`, resources };
}

/** It has no hashes, since the first `apply` would otherwise read the whole disk. */
function diskOffer({ path, uuid, label, size }: RemovableDisk, naming: Naming): Offer {
  const name = naming.claim(plainName(label ?? basename(path)));
  const source = uuid ? { uuid } : path;
  const spec = { source, hash: 'none', ignore: ['/lost+found', '.Trash-*'], refresh: 'onConnect' };
  const disk = size ? `${formatSize(size)} disk` : 'disk';
  const summary = `a catalog of this ${disk}, to search while it is away`;
  return { name, path, summary, resources: [{ kind: 'Catalog', metadata: { name }, spec }] };
}

function gamesOffer(path: string, naming: Naming): Offer {
  const name = naming.claim(plainName(basename(path)));
  const mount = `~/Alcove/games/${name}`;
  const ignore = ['gamelist.xml', '*.txt', '*.sav', '*.srm', '*.state*'];
  const spec = { source: naming.portable(path), ignore, archives: true, nameTags: true, mount };
  const resources = [{ kind: 'FacetView', metadata: { name }, spec }];
  return { name, path, summary: `these games by letter, region and favourites, in ${mount}`, resources };
}

/** A name that can be typed with no quotes. */
function plainName(text: string): string {
  const words = text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.join('-');
}
