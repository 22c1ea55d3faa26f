// What a media file says about itself. This list is the one place that names those fields.

/** A field that a file lacks is left out. `tidyFields` gives the form in which they are stored. */
export interface Fields {
  title?: string;
  artist?: string[];
  albumartist?: string[];
  album?: string;
  genre?: string[];
  year?: number;
  track?: number;
  disc?: number;
  /** In seconds. */
  duration?: number;
  /** In bits a second. */
  bitrate?: number;
  /** `2019-07-14T10:22:33`, as the camera's clock showed it. It has no zone, so a photo stays on its day. */
  taken?: string;
  camera?: string;
  width?: number;
  height?: number;
}

export type FieldName = keyof Fields;

export const FIELD_TYPES = {
  title: 'text',
  artist: 'texts',
  albumartist: 'texts',
  album: 'text',
  genre: 'texts',
  year: 'number',
  track: 'number',
  disc: 'number',
  duration: 'number',
  bitrate: 'number',
  taken: 'date',
  camera: 'text',
  width: 'number',
  height: 'number',
} as const satisfies Record<FieldName, string>;

export const FIELD_NAMES = Object.keys(FIELD_TYPES) as FieldName[];

/** What tells that a file is the one that was read. An `Entry` with its details is one. */
export interface FileStamp {
  size?: number;
  mtime?: number;
  mtimeNs?: number;
  inode?: number | string;
}

/** A file that has been read. With neither `fields` nor `broken`, it was sound and had nothing to tell. */
export interface FieldRecord extends FileStamp {
  /** As in the index: absolute in a database, relative in a catalog. */
  path: string;
  fields?: Fields;
  /** Why the file could not be read. */
  broken?: string;
  /** In milliseconds since 1970. It shows a retagging that kept the size and time. */
  ctime?: number;
}

/** Whether two stamps of one path stand for the same contents. Inode numbers don't count, since no export has them. */
export function isSameVersion(a: FileStamp, b: FileStamp): boolean {
  return a.size === b.size && a.mtime === b.mtime && (a.mtimeNs ?? 0) === (b.mtimeNs ?? 0);
}

const LONGEST_TEXT = 1000;
const MOST_VALUES = 32;
/** Text that has none of this is kept as it is, which is much quicker. */
const UNTIDY = /^\s|\s$|[^ -~\xa0-\ud7ff\ue000-\uffff]/;
const TAKEN = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/;

/**
 * The fields that can be stored, from anything that claims to be fields: a tag reader's answer, or a line of an export.
 * Text loses its control characters and is cut to a limit. Undefined if nothing is left.
 */
export function tidyFields(given: { [name in FieldName]?: unknown }): Fields | undefined {
  let fields: Record<string, unknown> | undefined;
  for (const name of FIELD_NAMES) {
    const value = given[name] === undefined ? undefined : tidyValue(name, given[name]);
    if (value === undefined) continue;
    fields ??= {};
    fields[name] = value;
  }
  return fields;
}

function tidyValue(name: FieldName, value: unknown): Fields[FieldName] {
  switch (FIELD_TYPES[name]) {
    case 'text':
      return tidyText(value);
    case 'texts': {
      const texts = (Array.isArray(value) ? value : [value]).map(tidyText).filter((text) => text !== undefined);
      return texts.length > 0 ? [...new Set(texts)].slice(0, MOST_VALUES) : undefined;
    }
    case 'number':
      if (typeof value !== 'number' || !(value >= 0 && value <= Number.MAX_SAFE_INTEGER)) return undefined;
      return name === 'duration' ? Math.round(value * 1000) / 1000 : Math.round(value);
    case 'date':
      return typeof value === 'string' && TAKEN.test(value) ? value : undefined;
  }
}

export function tidyText(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (value.length <= LONGEST_TEXT && !UNTIDY.test(value)) return value || undefined;
  const printable = value.slice(0, LONGEST_TEXT).replace(/\p{Cc}+/gu, ' ');
  return printable.toWellFormed().trim() || undefined;
}
