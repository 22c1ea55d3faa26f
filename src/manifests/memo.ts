// A cache of validated manifest files, since reading YAML is a third of an `apply` that has nothing to do.
// It is stored in the runtime folder by each `apply` that changes something.
import { digest } from '../base/digest.ts';
import { installedVersion } from '../base/installation.ts';
import type { Paths } from '../base/paths.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Validated } from './validate.ts';
import type { Warning } from './warnings/find-warnings.ts';

/** All that is known of a document from its text alone. */
export type CheckedDocument = Validated & { warnings: Warning[] };

export interface Memo {
  /** A file's validated documents, if it has had exactly this text before and was valid. */
  recall(file: string, text: string): CheckedDocument[] | undefined;
  keep(file: string, text: string, documents: CheckedDocument[]): void;
  /** Stores the files that were recalled or kept, and no others. */
  save(): void;
}

interface StoredMemo {
  /** A hash of everything besides the text on which the result of validation depends. */
  key: string;
  files: Record<string, { textHash: string; documents: CheckedDocument[] }>;
}

export function openMemo(paths: Paths): Memo {
  const current: StoredMemo = { key: digest([installedVersion(), paths.home]), files: {} };
  const stored = ignoringErrors(() => readNote<StoredMemo>(paths, 'manifests'));
  const storedFiles = (stored?.key === current.key && stored.files) || {};
  let hasUnsavedFiles = false;
  return {
    recall(file, text) {
      const entry = current.files[file] ?? storedFiles[file];
      if (entry?.textHash !== digest(text)) return undefined;
      current.files[file] = entry;
      return entry.documents;
    },
    keep(file, text, documents) {
      current.files[file] = { textHash: digest(text), documents };
      hasUnsavedFiles = true;
    },
    save() {
      if (hasUnsavedFiles) ignoringErrors(() => writeNote(paths, 'manifests', current));
      hasUnsavedFiles = false;
    },
  };
}

function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    // The memo only saves time. If the runtime folder is unusable, the pass reports that.
    return undefined;
  }
}
