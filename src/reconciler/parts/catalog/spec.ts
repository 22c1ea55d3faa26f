import { digest } from '../../../base/digest.ts';
import type { CatalogSpec } from '../../../base/generated/specs.ts';
import type { Part } from '../../part.ts';
import type { Labels } from './commit.ts';
import type { CatalogObservation } from './observe.ts';

/** The spec of a catalog's `index` part. */
export interface CatalogPartSpec extends Omit<CatalogSpec, 'mount' | 'openFiles'> {
  description: string;
  /** Another catalog has the same source, as with discs in one drive. The disk that is there may belong to either. */
  sharesSource: boolean;
}

export type CatalogPart = Part<CatalogPartSpec, CatalogObservation>;

/** A hash of the settings that shape a scan. It is written to exports, so it must not depend on this machine's paths. */
export function rulesHashOf({ hash, archives, ignore, encoding }: CatalogPartSpec): string {
  // A setting that is not given adds nothing to the hash, so a catalog that does not use it is not scanned again.
  return digest({ hash, archives, ignore, encoding });
}

export function labelsOf({ owner, spec }: CatalogPart): Labels {
  return { name: owner.name, description: spec.description, tags: spec.tags, location: spec.location };
}

/** The runtime note that says during which connection the disk was last scanned. A reboot ends both. */
export function connectionNote({ id }: CatalogPart): string {
  return `connection-${id}`;
}
