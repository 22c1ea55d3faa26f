import type { Position } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { Selectable } from '../base/resource-ref.ts';
import type { KindName, Resource } from '../manifests/resource.ts';
import type { Part } from './part.ts';
import type { MachineProbe } from './machine/probe.ts';

/** What a kind may know besides its own resource. */
export interface DeclaredResources {
  paths: Paths;
  /** Every resource that is declared on this machine, this one included. */
  resources: readonly Resource[];
  /** For `check`: stored catalogs that no manifest declares. */
  orphans?: readonly Selectable[];
}

export interface Expansion {
  parts: Part[];
  /** Why the resource has nothing to do for now ("core not loaded"). */
  waiting?: string;
  /** Files whose change would alter the expansion. */
  watch?: string[];
}

/** A mistake that the schema can't express. `at` is the key path of the value inside `spec`. */
export interface SpecFault {
  at: (string | number)[];
  message: string;
  remedy?: string;
  /** The place of the mistake, as if the value were a line of its own. */
  inValue?: Position;
  /** The fault is that the value names no resource. */
  dangling?: boolean;
}

/** A field whose values name other resources. `rename` keeps such values up to date. */
export interface Reference {
  /** The key path of the field inside `spec`. */
  at: readonly string[];
  /** `index` for selectors of any index, or else the kind whose names the field lists. */
  to: 'index' | KindName;
}

/** What was typed after `alcove mount KIND`. `path` is the absolute mount point. */
export interface MountArguments {
  args: string[];
  path: string;
  readOnly: boolean;
}

/** The resource that serves a one-off mount, written as the arguments and the `--set` values of `alcove add`. */
export interface OneOffMount {
  kind: KindName;
  args: string[];
  settings: string[];
}

/**
 * All that the rest of Alcove knows about a kind of resource. Each file in `kinds/` exports one as its default, and is
 * named after its schema. For example, `schema/Gallery.json` would need this in `kinds/gallery.ts`:
 *
 * ```ts
 * export default {
 *   index: 'none',
 *   updated: 'never',
 *   references: [{ at: ['in'], to: 'index' }],
 *   mountPoint: ({ spec }) => spec.mount.path,
 *   mountOnce: ({ args }) => ({ kind: 'Gallery', args, settings: [] }),
 *   add: { fieldFor: () => 'in' },
 *
 *   check: ({ spec }, declaredResources) => checkIndexesIn(spec.in, declaredResources, ['in']),
 *
 *   expand(resource, declaredResources) {
 *     const { mount, ...spec } = resource.spec;
 *     const view = { program: 'mounts/gallery', spec, readOnly: true } as const;
 *     return { parts: [mountPart(resource, mount, view, indexesIn(spec.in, declaredResources))] };
 *   },
 * } satisfies Kind<ResourceOf<'Gallery'>>;
 * ```
 */
export interface Kind<R extends Resource, Facts = undefined> {
  /**
   * Whether the resource stores scans that can be searched. A `rebuildable` index is of folders on this machine, and
   * goes with its manifest. An `irreplaceable` one may be the only record of a disk that is elsewhere: it outlives its
   * manifest, no view waits for it, and `update --source` can say where its disk is.
   */
  index: 'none' | 'rebuildable' | 'irreplaceable';
  /** When `alcove update` reads its data again: even if no resource is named, only if this one is, or never. */
  updated: 'always' | 'when-named' | 'never';
  /** For a kind that is updated when named: whether this resource has anything to update. Default: it has. */
  isUpdatable?(resource: R): boolean;
  /** Whether `alcove plan` shows its warnings. Those of most kinds describe what is about to change, and would mislead. */
  warnsInPlan?: true;
  /** Data that the resource's worker stores under its name. It is no part, so it goes where the inventory record goes. */
  workerData?: {
    rename(paths: Paths, formerName: string, name: string): void;
    remove(paths: Paths, name: string): void;
  };
  references: readonly Reference[];
  /** The mount point that the manifest names, if it names one. No two of these may overlap. */
  mountPoint(resource: R): string | undefined;
  /** How `alcove mount` mounts it without a manifest, or false if it can't. */
  mountOnce: false | ((typed: MountArguments) => OneOffMount);
  /** How `alcove add` makes a spec. */
  add: {
    /** The field that an argument fills. */
    fieldFor(
      argument: string,
      isFolder: (path: string) => boolean,
      absolutePath: (typed: string) => string,
    ): keyof R['spec'] & string;
    /** Values for required fields that were not given. A required `mount` has a default already. */
    defaults?(name: string, given: Record<string, unknown>): Record<string, string>;
  };

  /** Finds the mistakes that the schema can't. It is pure, and any fault makes the manifests invalid. */
  check?(resource: R, declaredResources: DeclaredResources): SpecFault[];
  /** Gathers facts for `expand`. Only a kind whose parts depend on the machine, such as on the loaded core, has it. */
  survey?(resource: R, machine: MachineProbe): Promise<Facts>;
  /** The parts that the resource should have. It is pure. A mount that is no longer among them is taken away. */
  expand(resource: R, declaredResources: DeclaredResources, facts: Facts): Expansion;
}

/** The build lists the kinds in `generated/kinds.ts`. A schema without a complete kind does not compile there. */
export type KindTable = { [Name in KindName]: Kind<Extract<Resource, { kind: Name }>, unknown> };

/** A kind, as it is seen by code that works with all kinds. */
export type AnyKind = Omit<Kind<Resource, unknown>, 'add'> & {
  add: Omit<Kind<Resource>['add'], 'fieldFor'> & {
    fieldFor(argument: string, isFolder: (path: string) => boolean, absolutePath: (typed: string) => string): string;
  };
};
