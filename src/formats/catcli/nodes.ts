// What the objects in a catcli or gocatcli file mean. Both the JSON and the TOML reader hand them over innermost first.
import { isRecord } from '../../base/is-record.ts';
import { counted } from '../../base/quantities.ts';
import { hasExtras } from './extras.ts';
import type { TreeNode } from './packed-tree.ts';
import type { CatalogFile, Storage } from './storage.ts';
import { TreeBuilder } from './tree-builder.ts';

export type Fields = Record<string, unknown>;

/** Thrown for an object that neither tool writes; the reader adds the file and the place. */
export class ForeignNode extends Error {}

const CATCLI_TYPES = ['file', 'dir', 'arc'];
const GOCATCLI_TYPES = ['file', 'dir', 'archive', 'archived'];
/** The years 0 to 9999. */
const EARLIEST = -62_167_219_200;
const LATEST = 253_402_300_799;

/** `take` replaces an entry with its id in the tree. A storage or catcli's meta node is replaced with this instead. */
const NO_ENTRY = -1;

export class CatalogNodes {
  readonly #builder = new TreeBuilder();
  readonly #storages: Storage[] = [];
  /** The lists whose objects have been replaced with ids. Any other list of numbers came from the file. */
  readonly #idLists = new WeakSet<unknown[]>();
  #created: number | undefined;
  #badTimes = 0;
  #hasExtras = false;

  /** Takes the object at `list[at]`, whose own children have been taken, and leaves a number in its place. */
  take(list: unknown[], at: number): void {
    const fields = list[at];
    if (!isRecord(fields)) throw new ForeignNode('an entry is not an object');
    this.#hasExtras ||= hasExtras(fields);
    list[at] = this.#add(fields);
    this.#idLists.add(list);
  }

  /** Takes the outermost object. */
  finish(root: unknown): CatalogFile {
    const tool = isRecord(root) && (root.type === 'top' ? 'catcli' : 'storages' in root && 'gocatcli');
    if (!tool) throw new ForeignNode('it has neither catcli\'s "type": "top" nor gocatcli\'s "storages"');
    if (this.#listIn(root, tool === 'catcli' ? 'children' : 'storages').some((id) => id !== NO_ENTRY))
      throw new ForeignNode('a file or folder lies outside any storage');
    const warnings: string[] = [];
    const { count, example } = this.#builder.renamed;
    if (count > 0) {
      const entries = counted(count, 'entry was', 'entries were');
      warnings.push(`${entries} renamed, such as "${example}": no folder can hold the name as it stood`);
    }
    if (this.#badTimes > 0)
      warnings.push(`left out ${counted(this.#badTimes, 'time')} that can't be seconds since 1970`);
    const extras = this.#hasExtras || hasExtras(root) || this.#builder.reshaped || this.#badTimes > 0;
    return { tool, storages: this.#storages, created: this.#created, warnings, hasExtras: extras };
  }

  #add(fields: Fields): number {
    if (fields.type === 'meta') {
      if (isRecord(fields.attr)) this.#created = timeIn(fields.attr.created);
      return NO_ENTRY;
    }
    if (typeof fields.name !== 'string') throw new ForeignNode('an entry has no name');
    const children = this.#listIn(fields, 'children');
    if (children.includes(NO_ENTRY)) throw new ForeignNode(`"${fields.name}" holds a storage`);
    const time = fields.type === 'storage' ? fields.ts : fields.maccess;
    if (time !== undefined && time !== null && timeIn(time) === undefined) this.#badTimes++;
    if (fields.type !== 'storage') return this.#builder.add(nodeOf(fields.name, fields, children));
    const root = this.#builder.add({ name: 'root', folder: true, member: false, children });
    this.#storages.push({
      name: fields.name,
      description: textsIn(fields.attr ?? fields.meta).join(', '),
      tags: textsIn(fields.tags),
      free: sizeIn(fields, 'free'),
      total: sizeIn(fields, 'total'),
      indexedAt: timeIn(fields.ts),
      entries: () => this.#builder.entries(root),
    });
    return NO_ENTRY;
  }

  #listIn(fields: Fields, key: string): number[] {
    const list = fields[key] ?? [];
    if (Array.isArray(list) && (list.length === 0 || this.#idLists.has(list))) return list as number[];
    throw new ForeignNode(`"${key}" is not a list of entries`);
  }
}

function nodeOf(name: string, fields: Fields, children: number[]): TreeNode {
  const type = (fields.filetype ?? fields.type) as string;
  if (!('filetype' in fields ? GOCATCLI_TYPES : CATCLI_TYPES).includes(type))
    throw new ForeignNode(`"${name}" has the unknown type ${JSON.stringify(type) ?? '(none)'}`);
  const member = type === 'arc' || type === 'archived';
  const mode = typeof fields.mode === 'string' ? fields.mode : '';
  const folder = type === 'dir' || (member && (children.length > 0 || mode.startsWith('d')));
  const md5 = fields.md5 || undefined;
  if (md5 !== undefined && !(typeof md5 === 'string' && /^[\da-f]{32}$/i.test(md5)))
    throw new ForeignNode(`the md5 of "${name}" is not 32 hex digits`);
  // catcli's sizes are too large for folders, and always 0 for archive members, so both are left out.
  const size = folder || type === 'arc' ? undefined : sizeIn(fields, 'size');
  return { name, folder, member, size, time: timeIn(fields.maccess), mode: permissionsIn(mode), md5, children };
}

/** Go's spelling: letters for the type and the special bits, then nine for the permissions. */
function permissionsIn(mode: string): number | undefined {
  if (!/^[-a-zA-Z]+([-r][-w][-x]){3}$/.test(mode)) return undefined;
  const flags = mode.slice(0, -9);
  const setuidSetgidSticky = [...'ugt'].map((letter) => flags.includes(letter));
  const permissions = [...mode.slice(-9)].map((letter) => letter !== '-');
  return parseInt([...setuidSetgidSticky, ...permissions].map(Number).join(''), 2);
}

function sizeIn(fields: Fields, key: string): number | undefined {
  const size = fields[key] ?? undefined;
  if (size === undefined || (typeof size === 'number' && size >= 0 && Number.isInteger(size))) return size;
  throw new ForeignNode(`"${key}" of "${String(fields.name)}" is not a number of bytes`);
}

function timeIn(value: unknown): number | undefined {
  return typeof value === 'number' && value >= EARLIEST && value <= LATEST ? value : undefined;
}

function textsIn(value: unknown): string[] {
  return [value].flat().filter((item): item is string => typeof item === 'string' && item !== '');
}
