// The library. Its types are spelt out here, so that what is promised does not move with the code behind it.
import { toBytes } from './base/bytes.ts';
import { AlcoveError } from './base/error.ts';
import { pathsFrom } from './base/paths.ts';
import { chosenManifests } from './reconciler/desired/declare.ts';
import { preview, reconcile } from './reconciler/reconcile.ts';
import { emptyReport, publishedReport } from './reconciler/report.ts';
import { readStatus } from './reconciler/status.ts';
import { Searcher } from './search/search.ts';

export interface Change {
  kind: string;
  name: string;
  action: string;
  reason: string;
}

/** Of a resource (`kind`, `name`), or of a place in a file. */
export interface Failure {
  code: string;
  message: string;
  remedy?: string;
  kind?: string;
  name?: string;
  file?: string;
  line?: number;
  column?: number;
}

/** What `plan --json` and `apply --json` print. */
export interface Report {
  changes: Change[];
  waiting: Change[];
  errors: Failure[];
}

/** One of the resources that `status --json` prints. */
export interface Status {
  kind: string;
  name: string;
  state: 'ready' | 'offline' | 'waiting' | 'stopped' | 'suspended' | 'orphaned' | 'failed';
  detail: string;
  mount?: string;
  pid?: number;
  entries?: number;
  warnings?: string[];
}

export interface ApplyOptions {
  /** The manifest folder or file. Default: as for the command. */
  manifests?: string;
  force?: boolean;
  adopt?: boolean;
}

export interface FindOptions {
  /** Names of databases and catalogs, `dvd-*` or `tag:offsite`. Default: all. */
  in?: string[];
  syntax?: 'regex' | 'fixed' | 'glob';
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
  basename?: boolean;
  type?: string[];
  limit?: number;
}

export interface Match {
  kind: 'Database' | 'Catalog';
  /** The name of the database or catalog. */
  index: string;
  /** Absolute in a database, and from the disk's top in a catalog. See `pathBytes`. */
  path: string;
  type: 'file' | 'dir' | 'link' | 'fifo' | 'socket' | 'block' | 'char';
  /** These three only in a catalog. `mtime` is in seconds since 1970. */
  size?: number;
  mtime?: number;
  hash?: string;
}

/** A resource's failure comes in a report. Anything else is thrown, as an Error with a `code` and perhaps a `remedy`. */
export interface Alcove {
  plan(options?: ApplyOptions): Promise<Report>;
  apply(options?: ApplyOptions): Promise<Report>;
  update(names?: string[], options?: { force?: boolean }): Promise<Report>;
  down(names?: string[]): Promise<Report>;
  status(names?: string[]): Promise<Status[]>;
  /** All the patterns must match. */
  find(patterns: string[], options?: FindOptions): AsyncIterable<Match>;
}

/** `env` is read as the command reads its environment: HOME, ALCOVE_HOME and the rest. */
export function openAlcove(env: Record<string, string | undefined> = process.env): Alcove {
  const paths = pathsFrom(env);
  const withManifests = async (
    run: typeof preview,
    { manifests, force, adopt }: ApplyOptions = {},
  ): Promise<Report> => {
    const { declared, problems } = chosenManifests(paths, manifests, force);
    if (problems.length > 0) return publishedReport({ ...emptyReport(), errors: problems });
    return publishedReport(await run(paths, { goal: 'apply', declared, force, adopt }));
  };
  return {
    plan: (options) => withManifests(preview, options),
    apply: (options) => withManifests(reconcile, options),
    update: async (selectors = [], { force } = {}) =>
      publishedReport(await reconcile(paths, { goal: 'update', selectors, force })),
    down: async (selectors = []) => publishedReport(await reconcile(paths, { goal: 'down', selectors })),
    status: (selectors = []) =>
      readStatus(paths, selectors, (problem) => {
        throw AlcoveError.from(problem);
      }),
    async *find(patterns, options = {}) {
      const searcher = new Searcher(paths);
      try {
        for await (const { index, entries } of searcher.search({ ...options, patterns, details: true })) {
          for (const { path, type, size, mtime, hash } of entries)
            yield { kind: index.kind, index: index.name, path, type, size, mtime, hash };
        }
      } finally {
        await searcher.close();
      }
    },
  };
}

/** The bytes of a path. In a path as Alcove gives it, a byte that is not UTF-8 is a lone surrogate from U+DC80 to U+DCFF. */
export function pathBytes(path: string): Uint8Array {
  return toBytes(path);
}
