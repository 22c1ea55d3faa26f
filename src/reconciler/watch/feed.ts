import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { pathFacts } from '../../indexers/path-facts.ts';
import type { Declared } from '../desired/admit.ts';
import { readDeclared } from '../desired/declare.ts';
import type { ResourcePlan } from '../pass/plan.ts';

/** What a feed has for one pass. */
export interface FeedState {
  /** The manifests to enforce. Without them, the inventory's stay in force. */
  declared?: Declared;
  /** Newer manifests that can't be applied. */
  refused?: { commit?: string; errors: Problem[] };
  /** Why the newest manifests can't be fetched or read. */
  trouble?: Problem;
}

/** Where `watch` gets its manifests. */
export interface Feed {
  /** The source's name in the inventory. For a folder it is the real path, which changes if a link to it does. */
  readonly source: string;
  /** The folder or file to watch for changes. A feed that polls has none. */
  path?: string;
  /** Called under the pass lock, so that no `apply` can come between reading the manifests and using them. */
  read(): FeedState;
  /** Starts any work in the background, which calls `changed` when `read` would give something new. */
  start?(changed: () => void, say: (line: string) => void): void;
  /** Polls now, without waiting for the interval. */
  refresh?(): void;
  /** Whether it pushes the exports that lie in its clone. */
  readonly pushes?: boolean;
  /** Is told what each pass found, and which commit it read. */
  passEnded?(plans: ResourcePlan[], commit: string | undefined): void;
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
