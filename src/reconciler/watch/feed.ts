import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { pathFacts } from '../../indexers/path-facts.ts';
import type { Declared } from '../desired/admit.ts';
import { readDeclared } from '../desired/declare.ts';

export interface FeedState {
  /** The manifests to enforce. Without them, the inventory's stay in force. */
  declared?: Declared;
  /** Newer manifests that can't be applied. */
  refused?: { commit?: string; errors: Problem[] };
  /** Why the newest manifests can't be had. */
  trouble?: Problem;
}

/** Where `watch` gets its manifests. */
export interface Feed {
  /** It changes with a link on the way to the folder. */
  readonly source: string;
  /** The folder or file to watch for changes, if that is how they come. */
  path?: string;
  /** Called under the pass lock, so that no `apply` can come between the reading and its use. */
  read(): FeedState;
  /** Starts any work in the background, which calls `changed` when a reading would differ. */
  start?(changed: () => void): void;
  /** Asks the origin now. */
  refresh?(): void;
  stop?(): Promise<void>;
}

export function folderFeed(paths: Paths, path: string): Feed {
  return {
    get source() {
      return pathFacts(path).real;
    },
    path,
    read() {
      const { declared, problems, found } = readDeclared(paths, path);
      if (problems.length > 0) return { refused: { errors: problems } };
      if (found !== 'nothing') return { declared };
      return {
        trouble: {
          code: 'not-found',
          message: `there are no manifests at ${path}`,
          remedy: 'What was applied last stays in force.',
        },
      };
    },
  };
}
