// Where the files below a folder are really stored. Two catalogs may show one file, through a bind mount, a pool or a
// disk that is mounted inside the source of one of them. Such a file must never count as a copy of itself.
import { join, relative, resolve } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { type Mount, mountHolding } from '../../base/mount-table.ts';
import type { Backing, Binding } from '../../store/catalog/records.ts';
import { isUntouchable } from '../walk/mount-guard.ts';
import { isSameDisk } from './identity.ts';
import { type Layers, layersOf } from './layers.ts';
import { bindingAt } from './locate.ts';

export type StoredPlace = Omit<Backing, 'at'>;

/** A folder of a stacked file system, as it lies in one of the layers. */
interface LowerFolder {
  real: string;
  /** Without the stacked file system itself, which may cover its own layer. */
  mounts: Mount[];
  encrypted?: true;
}

const layersByMount = new WeakMap<Mount, Layers>();

/** The `backing` of a scan of this real path. Makes no call on a file system that may hang. */
export function backingAt(real: string, mounts: Mount[]): Backing[] {
  const folders = [...new Set(['', ...mountPointsBelow(real, mounts)])].sort();
  return folders.flatMap((at) => placesAt(join(real, at), mounts).map((place) => ({ at, ...place })));
}

/**
 * Where a file of a scan is stored: one place, or for a pool one of several, and it is not known which.
 * Undefined for a scan that did not record this.
 */
export function placesOf({ backing }: Binding, path: string): StoredPlace[] | undefined {
  if (!backing) return undefined;
  const above = backing.filter(({ at }) => at === '' || path === at || path.startsWith(`${at}/`));
  const longest = Math.max(...above.map(({ at }) => at.length));
  return above
    .filter(({ at }) => at.length === longest)
    .map(({ at, ...place }) => (place.encrypted ? place : { ...place, path: join(place.path, path.slice(at.length)) }));
}

/** A disk that lay under a stacked file system at the time of a scan, and is missing from it now. */
export function missingLayer(binding: Binding, real: string, mounts: Mount[]): Backing | undefined {
  const layers = binding.backing?.filter((place) => place.at === '' && place.ownMount && !isSameDisk(binding, place));
  if (!layers?.length) return undefined;
  const present = placesAt(real, mounts);
  if (present.some(({ unknown }) => unknown)) return undefined;
  return layers.find((layer) => !present.some((place) => isSameDisk(layer, place)));
}

/** Whether two scans of one folder agree on where its files are. A scan that did not record that assumed the plain case. */
export function hasSameBacking(a: Binding, b: Binding): boolean {
  const backingOf = (binding: Binding): Backing[] => binding.backing ?? [{ ...binding, at: '' }];
  const keyOf = ({ at, path, encrypted, unknown }: Backing): string => JSON.stringify([at, path, encrypted, unknown]);
  const isAmong = (places: Backing[]) => (place: Backing) =>
    places.some((other) => keyOf(other) === keyOf(place) && isSameDisk(other, place));
  return backingOf(a).length === backingOf(b).length && backingOf(b).every(isAmong(backingOf(a)));
}

function placesAt(real: string, mounts: Mount[]): StoredPlace[] {
  const lower = lowerFolders(real, mounts);
  if (lower === 'own') return [bindingAt(real, mounts)];
  if (lower === 'unknown') return [{ ...bindingAt(real, mounts), unknown: true }];
  return lower.flatMap((folder) => {
    const places = placesAt(folder.real, folder.mounts);
    return folder.encrypted ? places.map((place) => ({ ...place, encrypted: true as const })) : places;
  });
}

/** The folders below `real`, relative to it, in which another file system starts: here, or in a layer underneath. */
function mountPointsBelow(real: string, mounts: Mount[]): string[] {
  const isShownBelow = (mount: Mount): boolean =>
    isWithin(mount.path, real) && !isUntouchable(mount) && mountHolding(mounts, mount.path) === mount;
  const here = mounts.filter((mount) => mount.path !== real && isShownBelow(mount)).map(({ path }) => path);
  return [real, ...here].flatMap((path) => {
    const lower = lowerFolders(path, mounts);
    // The kernel's overlay does not show what is mounted inside its layers.
    const showsMounts = typeof lower !== 'string' && mountHolding(mounts, path)?.type !== 'overlay';
    const layers = showsMounts ? lower.filter(({ encrypted }) => !encrypted) : [];
    const inLayers = layers.flatMap((folder) => mountPointsBelow(folder.real, folder.mounts));
    return ['', ...inLayers].map((point) => relative(real, join(path, point)));
  });
}

function lowerFolders(real: string, mounts: Mount[]): LowerFolder[] | 'own' | 'unknown' {
  const mount = mountHolding(mounts, real);
  if (!mount) return 'own';
  const layers = layersByMount.get(mount) ?? layersOf(mount);
  layersByMount.set(mount, layers);
  if (layers.is !== 'stacked') return layers.is;
  const others = mounts.filter((each) => each !== mount);
  const { encrypted } = layers;
  const inside = encrypted ? '' : join(mount.root, relative(mount.path, real));
  return layers.folders.map((folder) => {
    const top = resolveLocally(folder, others).path;
    return { real: resolve(join(top, inside)), mounts: others, encrypted };
  });
}
