import { digest } from '../../../base/digest.ts';
import type { CatalogSpec } from '../../../manifests/generated/specs.ts';
import type { Part } from '../../part.ts';
import type { Labels } from './draft.ts';
import type { CatalogSeen } from './observe.ts';

/** The spec of a catalog's `index` part. */
export interface CatalogPartSpec extends Omit<CatalogSpec, 'mount'> {
  description: string;
  /** Another catalog has the same source, as discs have one drive, so the disk that is there might be anybody's. */
  sharesSource: boolean;
}

export type CatalogPart = Part<CatalogPartSpec, CatalogSeen>;

/** Stands for the settings that shape a scan. It travels in exports, so it holds no path of this machine. */
export function rulesHashOf({ hash, archives, ignore }: CatalogPartSpec): string {
  return digest({ hash, archives, ignore });
}

export function labelsOf({ owner, spec }: CatalogPart): Labels {
  return { name: owner.name, description: spec.description, tags: spec.tags };
}

/** The note that says during which connection the disk was last scanned. No connection outlives a reboot, and no note does. */
export function connectionNote({ id }: CatalogPart): string {
  return `connection-${id}`;
}
