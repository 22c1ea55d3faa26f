import { join } from 'node:path';
import { unlessDamaged } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';

const FORMAT = 1;

/** A resource as it was last applied. */
export interface InventoryRecord extends ResourceRef {
  /** The source that owns it: a manifest folder or file, a repository, or a command that made it in memory. */
  source: string;
  description: string;
  renamedFrom?: string;
  suspend: boolean;
  spec: unknown;
  /** The resource is no longer declared. Its record stays until its parts are gone. */
  leaving?: true;
}

/** A source is a place that declares resources. */
export interface SourceRecord {
  /** The host name when the source was last applied. */
  host: string;
  /** For a repository, the commit in force. */
  commit?: string;
  /** For a folder that was reached by a link, the path that was given. */
  link?: string;
}

/** What has been applied. It also serves as the last good manifests, which `watch` enforces while the files are invalid. */
export interface Inventory {
  resources: InventoryRecord[];
  sources: Record<string, SourceRecord>;
  /** Mount points and their parents that Alcove made, and so may remove. */
  madeFolders: string[];
}

export function inventoryFile(paths: Paths): string {
  return join(paths.data, 'inventory.json');
}

/** A lost or damaged inventory reads as empty. The next `apply` writes it again, and reuses the mounts and indexes. */
export function readInventory(paths: Paths): Inventory {
  return { resources: [], sources: {}, madeFolders: [], ...storedInventory(paths) };
}

/** False if it is lost or damaged, or nothing was ever applied. */
export function hasInventory(paths: Paths): boolean {
  return storedInventory(paths) !== undefined;
}

function storedInventory(paths: Paths): Inventory | undefined {
  return unlessDamaged(() => readJsonFile<Inventory>(inventoryFile(paths), FORMAT));
}

/** The caller holds the pass lock. */
export function writeInventory(paths: Paths, inventory: Inventory): void {
  writeJsonFile(inventoryFile(paths), FORMAT, inventory);
}
