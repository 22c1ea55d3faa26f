import { AlcoveError, type Problem } from '../../base/error.ts';
import { shortenPath } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { addResource, type Edits } from '../../manifests/edit.ts';
import { manifestPath } from '../../manifests/folder.ts';
import type { Resource } from '../../manifests/resource.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import type { Context } from '../command.ts';
import { printFailure } from '../reconciling/print-report.ts';

export interface ImportRequest {
  /** Absolute. Without it, the importer looks in the tool's usual place. */
  path: string | undefined;
  force: boolean;
  destination: Destination;
}

/** Reads all of its input before it stores any. It stores data first, so that a run that is killed can be finished by the next. */
export type Importer = (request: ImportRequest, context: Context) => Promise<void>;

/** The manifests that an import adds to. */
export class Destination {
  readonly problems: Problem[];
  /** For any host. */
  readonly resources: Resource[];
  readonly #context: Context;
  readonly #manifests: ReturnType<typeof readDeclared>;
  readonly #edits: Edits = new Map();
  readonly #added = new Set<string>();

  constructor(context: Context, file: string | undefined) {
    this.#context = context;
    this.#manifests = readDeclared(context.paths, manifestPath(context.paths, file));
    const { path, found, problems, declarations, elsewhere } = this.#manifests;
    if (found === 'nothing' && /\.ya?ml$/.test(path)) {
      this.#manifests.found = 'file';
      this.#edits.set(path, '# Written by alcove import.');
    }
    this.problems = problems;
    this.resources = [...declarations, ...elsewhere].map(({ resource }) => resource);
  }

  /** Whether a source in the inventory is these manifests. */
  owns(source: string): boolean {
    return source === this.#manifests.path;
  }

  declares({ kind, name }: ResourceRef): boolean {
    return (
      this.#added.has(labelOf({ kind, name })) ||
      this.resources.some((each) => each.kind === kind && each.name === name)
    );
  }

  /** Notes a manifest to write, unless that resource has one. */
  declare({ kind, name }: ResourceRef, spec: object, description = ''): void {
    if (this.declares({ kind, name })) return;
    this.#added.add(labelOf({ kind, name }));
    addResource(this.#manifests, { kind, metadata: description ? { name, description } : { name }, spec }, this.#edits);
  }

  /** Says what came of one thing. */
  tell(isNew: boolean, subject: string, detail: string): void {
    const { terminal } = this.#context;
    terminal.line(`${isNew ? terminal.paint('green', '+') : '='} ${terminal.show(`${subject}  ${detail}`)}`);
  }

  /** Writes the new manifests and applies them, and no others. Returns the exit code. */
  async finish(): Promise<number> {
    const { paths, terminal } = this.#context;
    if (this.#added.size === 0) return 0;
    const { path } = this.#manifests;
    const [problem] = readDeclared(paths, path, { edited: this.#edits }).problems;
    if (problem) throw AlcoveError.from(problem);
    saveEdits(this.#edits);
    for (const file of this.#edits.keys()) terminal.line(terminal.show(`Wrote ${shortenPath(file, paths.home)}`));
    const { source, resources } = readDeclared(paths, path).declared;
    const declared = { source, resources: resources.filter((each) => this.#added.has(labelOf(each))), partial: true };
    // Importers choose free names, but for those that `alcove as` has made of the same thing.
    const { errors, warnings } = await reconcile(
      paths,
      { goal: 'apply', declared, adopt: true },
      { progress: (owner, progress) => terminal.progress(labelOf(owner), progress) },
    );
    for (const warning of warnings) for (const line of warning.lines) terminal.warn(`${labelOf(warning)}: ${line}`);
    for (const failure of errors) printFailure(terminal, failure);
    return errors.length > 0 ? 1 : 0;
  }
}
