// What each sound manifest file meant at the last `apply` that changed anything.
// Reading YAML is a third of a run with nothing to do.
import { digest } from '../base/digest.ts';
import { installedVersion } from '../base/installation.ts';
import type { Paths } from '../base/paths.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Validated } from './validate.ts';

export interface Memo {
  /** The meaning of a file's documents, if it has had just this text before and no fault. */
  recall(file: string, text: string): Validated[] | undefined;
  keep(file: string, text: string, meanings: Validated[]): void;
  /** Stores the files that were recalled or kept, and no others. */
  save(): void;
}

interface Note {
  /** Stands for all else on which a meaning depends. */
  key: string;
  files: Record<string, { text: string; meanings: Validated[] }>;
}

export function openMemo(paths: Paths): Memo {
  const now: Note = { key: digest([installedVersion(), paths.home]), files: {} };
  const last = ifPossible(() => readNote<Note>(paths, 'manifests'));
  const known = (last?.key === now.key && last.files) || {};
  let hasNews = false;
  return {
    recall(file, text) {
      if (known[file]?.text !== digest(text)) return undefined;
      return (now.files[file] = known[file]).meanings;
    },
    keep(file, text, meanings) {
      now.files[file] = { text: digest(text), meanings };
      hasNews = true;
    },
    save() {
      if (hasNews) ifPossible(() => writeNote(paths, 'manifests', now));
      hasNews = false;
    },
  };
}

function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    // The memo only saves time. What is wrong with the runtime folder is reported by the pass.
    return undefined;
  }
}
