import { comparePaths } from '../../base/bytes.ts';
import type { ExportedEntry } from '../../formats/catalog-export/entry-line.ts';
import { alteredError } from '../../formats/catalog-export/inspect.ts';
import { ExportReader } from '../../formats/catalog-export/read.ts';
import { type Fields, isSameVersion } from '../../store/fields/fields.ts';
import type { StampedFile } from './known-records.ts';

/** The fields in a catalog's export, which is read once, beside the scan. */
export class ExportedFields {
  readonly #file: string;
  readonly #reader: ExportReader;
  readonly #entries: Generator<ExportedEntry, undefined>;
  #next: ExportedEntry | undefined;

  constructor(file: string, onBatch: () => void) {
    const reader = new ExportReader(file);
    function* entries(): Generator<ExportedEntry, undefined> {
      for (const batch of reader.batches(true)) {
        onBatch();
        yield* batch;
      }
    }
    this.#file = file;
    this.#reader = reader;
    this.#entries = entries();
  }

  /** Undefined unless the export has this very version of the file, and that was read. Ask in walk order. */
  fieldsOf(file: StampedFile): Fields | undefined {
    this.#next ??= this.#entries.next().value;
    while (this.#next && comparePaths(this.#next.path, file.path) < 0) this.#next = this.#entries.next().value;
    return this.#next?.path === file.path && isSameVersion(this.#next, file) ? this.#next.fields : undefined;
  }

  /** Nothing that the export gave can be trusted until its last line has been checked. */
  checkWhole(): void {
    while (!this.#entries.next().done);
    if (this.#reader.altered) throw alteredError(this.#file);
  }
}
