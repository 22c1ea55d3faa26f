import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { loadManifests } from '../../manifests/load.ts';
import { kindNamed } from '../../manifests/validate.ts';
import { listIndexes, readIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';
import { rejectedReport, type Report } from '../reconcile/report.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { type AddInput, saveNewResource } from './add.ts';
import { announceEdits, editingResult } from './change-manifests.ts';
import { pathForNewManifests } from './choose-manifests.ts';
import { type Drive, lookAtDrive } from './drive.ts';
import { catalogsIn, hashAdvice } from './new-catalog.ts';

/** The steps of `add --batch`, which makes a catalog of disc after disc. The caller asks a person for each disc. */
export class DiscBatch {
  readonly #input: AddInput;
  readonly #context: OperationContext;
  readonly #manifestPath: string;
  /** Where each disc is mounted. */
  readonly #drivePath: string;
  /** The name has `{n}` between these two. `{nnn}` pads the number with zeros to three digits. */
  readonly #prefix: string;
  readonly #suffix: string;
  readonly #digits: number;
  readonly #declaredNames: Set<string>;
  #hasAdvised = false;

  constructor(input: AddInput, context: OperationContext) {
    const [word = '', pattern = '', drive, ...more] = input.args;
    if (kindNamed(word) !== 'Catalog' || drive === undefined || more.length > 0) {
      throw new AlcoveError('usage', "--batch is for catalogs: alcove add catalog 'dvd-{n}' PATH --batch");
    }
    const placeholder = /\{n+\}/.exec(pattern);
    if (!placeholder) {
      throw new AlcoveError('usage', `--batch needs {n} in the name, and "${pattern}" has none`, {
        remedy: "Try 'dvd-{n}'.",
      });
    }
    this.#input = input;
    this.#context = context;
    this.#manifestPath = pathForNewManifests(context, input.file);
    this.#drivePath = resolvePath(drive, context.cwd, context.paths.home);
    this.#prefix = pattern.slice(0, placeholder.index);
    this.#suffix = pattern.slice(placeholder.index + placeholder[0].length);
    this.#digits = placeholder[0].length - 2;

    const { declarations, elsewhere } = loadManifests(this.#manifestPath, context.paths);
    const catalogs = [...declarations, ...elsewhere].filter(({ resource }) => resource.kind === 'Catalog');
    this.#declaredNames = new Set(catalogs.map(({ resource }) => resource.name));
  }

  lookAtDrive(): Promise<Drive> {
    return lookAtDrive(this.#drivePath, this.#context.paths);
  }

  /**
   * The name after the highest that is in use, by orphans too. If the name after the last scanned one is declared
   * already, it is that one: so a disc that failed, or a batch that was killed, leaves no gap.
   */
  nextName(): string {
    const stored = listIndexes(this.#context.paths, () => undefined);
    const scanned = stored.filter(({ kind, scans }) => kind === 'Catalog' && scans.length > 0);
    const lastScanned = Math.max(0, ...scanned.map(({ name }) => this.#numberIn(name)));
    const declared = [...this.#declaredNames];
    const unscanned = declared.find((name) => this.#numberIn(name) === lastScanned + 1);
    if (unscanned !== undefined) return unscanned;
    const number = Math.max(lastScanned, ...declared.map((name) => this.#numberIn(name))) + 1;
    return this.#prefix + String(number).padStart(this.#digits, '0') + this.#suffix;
  }

  /** Declares and scans the disc that is in the drive. Returns whether it has been scanned. */
  async addDisc(onReport: (report: Report) => void): Promise<boolean> {
    const name = this.nextName();
    if (!this.#declaredNames.has(name)) {
      const report = await this.#declare(name);
      if (report.changes.length > 0 || report.errors.length > 0) onReport(report);
      if (report.rejected) return false;
      this.#declaredNames.add(name);
    }
    // Declaring a catalog scans it only if no other catalog has the same drive.
    if (!this.#isScanned(name)) {
      const selectors = [`Catalog/${name}`];
      onReport(await runRequest(this.#context, { goal: 'update', selectors, source: this.#drivePath }));
    }
    return this.#isScanned(name);
  }

  async #declare(name: string): Promise<Report> {
    const added = { kind: 'Catalog', name } as const;
    const { edits, manifests } = await saveNewResource(added, this.#manifestPath, this.#input, this.#context);
    announceEdits(this.#context, edits);
    const catalogs = edits && !this.#hasAdvised ? catalogsIn(manifests) : [];
    const catalog = catalogs.find((each) => each.name === name);
    const advice = catalog && hashAdvice(catalog, catalogs, this.#context.paths);
    if (advice) this.#context.emit({ type: 'note', text: advice });
    this.#hasAdvised = true;
    if (manifests.problems.length > 0) return rejectedReport(manifests.problems);
    const report = await runRequest(this.#context, { goal: 'apply', declared: manifests.declared });
    const { ownReport } = editingResult(report, [added]);
    // Nobody needs to hear who waits: this disc is scanned next, and the others are in their cases.
    return { ...ownReport, changes: report.changes.filter(({ role }) => role !== 'describe'), waiting: [] };
  }

  #isScanned(name: string): boolean {
    return readIndex(this.#context.paths, { kind: 'Catalog', name })?.scans[0] !== undefined;
  }

  /** The number in a name of this batch, or 0 for any other name. */
  #numberIn(name: string): number {
    if (!name.startsWith(this.#prefix) || !name.endsWith(this.#suffix)) return 0;
    const middle = name.slice(this.#prefix.length, name.length - this.#suffix.length);
    return /^\d{1,9}$/.test(middle) ? Number(middle) : 0;
  }
}
