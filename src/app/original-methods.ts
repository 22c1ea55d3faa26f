// The library's first methods were released before operations existed. Where their options or results differ from the
// command's, they keep their own. Each is a thin operation around the real one, so it is checked and run like any other.
import { AlcoveError } from '../base/error.ts';
import type { FoundEntry } from '../search/query.ts';
import type { IndexKind } from '../store/indexes.ts';
import { inputSchema, oneOf, TEXT } from './input.ts';
import { defineOperation, type Listing, type Operation, type OperationContext } from './operation.ts';
import { apply } from './reconcile/apply.ts';
import { down } from './reconcile/down.ts';
import { plan } from './reconcile/plan.ts';
import { type PublishedReport, publishedReport, type Report } from './reconcile/report.ts';
import { status } from './reconcile/status.ts';
import { update } from './reconcile/update.ts';
import { FIND_OPTIONS, type Found, prepareSearch } from './search/find.ts';

export interface Match extends Pick<FoundEntry, 'path' | 'type' | 'size' | 'mtime' | 'hash' | 'fields'> {
  kind: IndexKind;
  index: string;
  location?: string;
}

/** `manifests` is the library's older name for `file`. */
const MANIFESTS_INPUT = inputSchema([0, 0], { ...apply.input.properties, manifests: TEXT });

function withManifestsOption(
  operation: typeof apply,
): Operation<typeof MANIFESTS_INPUT.properties, Report, PublishedReport> {
  return defineOperation({
    name: operation.name,
    access: operation.access,
    input: MANIFESTS_INPUT,
    run: ({ manifests, ...input }, context) => operation.run({ ...input, file: manifests ?? input.file }, context),
    publish: publishedReport,
  });
}

/** It gives the resources alone, and fails on an index that can't be read. */
const originalStatus = defineOperation({
  name: 'status',
  access: 'read',
  input: status.input,
  run: async (input, context) => (await status.run(input, failingOnProblems(context))).resources,
  publish: (resources) => resources,
});

/** It has `syntax`, takes `ignoreCase: false` to mean that case counts, and finds nothing in an empty store. */
const originalFind = defineOperation({
  name: 'find',
  access: 'read',
  input: inputSchema([0, Infinity], {
    ...FIND_OPTIONS,
    syntax: oneOf(['regex', 'fixed', 'glob']),
    limit: { type: 'integer', minimum: 0 },
  }),
  run({ syntax, ...input }, context): Found {
    const flags = {
      glob: input.glob || syntax === 'glob',
      fixedStrings: input.fixedStrings || syntax === 'fixed',
      caseSensitive: input.caseSensitive || input.ignoreCase === false,
    };
    return prepareSearch({ ...input, ...flags }, failingOnProblems(context));
  },
  publish: (found): Listing<Match> => ({ batches: matchesOf(found) }),
});

export const ORIGINAL_METHODS = {
  plan: withManifestsOption(plan),
  apply: withManifestsOption(apply),
  update,
  down,
  status: originalStatus,
  find: originalFind,
};

function failingOnProblems(context: OperationContext): OperationContext {
  return {
    ...context,
    emit(event) {
      if (event.type === 'problem') throw AlcoveError.from(event.problem);
      context.emit(event);
    },
  };
}

async function* matchesOf(found: Found): AsyncGenerator<Match[]> {
  for await (const matches of found.matches('recorded')) {
    const { kind, name: index } = matches.index;
    const location = await found.locationOf(matches);
    yield matches.entries.map(({ path, type, size, mtime, hash, fields }) => ({
      kind,
      index,
      path,
      type,
      size,
      mtime,
      hash,
      location,
      fields,
    }));
  }
}
