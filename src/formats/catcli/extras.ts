import { fromBytes, toBytes } from '../../base/bytes.ts';

const COMMON = ['name', 'type', 'size', 'children'];

/** The keys that catcli 1.0 gives each type of node, which are those that Alcove writes. */
const KEYS = new Map<unknown, Set<string>>([
  ['top', new Set(COMMON)],
  ['meta', new Set([...COMMON, 'attr'])],
  ['storage', new Set([...COMMON, 'attr', 'free', 'total', 'ts'])],
  ['dir', new Set([...COMMON, 'maccess'])],
  ['file', new Set([...COMMON, 'maccess', 'md5'])],
  ['arc', new Set([...COMMON, 'archive', 'md5'])],
]);
const META_KEYS = ['access', 'access_version', 'created', 'created_version'];

/** Whether a node of catcli's says something that would be missing once it had been read and written again. */
export function hasExtras(fields: Record<string, unknown>): boolean {
  const { type, name, size, md5, attr } = fields;
  const known = KEYS.get(type);
  for (const key in fields) if (fields[key] !== null && !known?.has(key)) return true;
  // Such a name has lone surrogates that stand for no bytes, and would change on its way through the store.
  if (typeof name === 'string' && !name.isWellFormed() && fromBytes(toBytes(name)) !== name) return true;
  if (type === 'meta') return Object.keys(attr ?? {}).some((key) => !META_KEYS.includes(key));
  if (type === 'storage') return typeof (attr ?? '') !== 'string';
  if (type === 'arc') return Boolean(size || md5);
  return type === 'file' && !Number.isSafeInteger(size ?? 0);
}
