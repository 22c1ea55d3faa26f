// The library's front end. It only turns a method's arguments into a request: the runner checks and runs it.
import type { OperationEvent } from '../app/operation.ts';
import type { OPERATIONS } from '../app/operations.ts';
import type { ORIGINAL_METHODS } from '../app/original-methods.ts';
import { abortError, callOperation, type CallOptions, streamOperation } from '../app/runner/call.ts';
import type { CallRequest } from '../app/runner/protocol.ts';
import { AlcoveError, type Problem, sentenceOf } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { currentFolder, type Paths } from '../base/paths.ts';
import type { Alcove } from './types/alcove.ts';
import type { Match } from './types/find.ts';

type MethodName = keyof typeof OPERATIONS;

/** The methods that were released before input was checked. They only warn of an unknown option. */
const IS_ORIGINAL: Record<keyof typeof ORIGINAL_METHODS, true> = {
  plan: true,
  apply: true,
  update: true,
  down: true,
  status: true,
  find: true,
};

export function methodsFor(paths: Paths): Alcove {
  // `type-check.ts` proves that each operation gives what its method promises.
  const withArguments =
    (name: MethodName) =>
    async <Result>(args: unknown = [], options: unknown = {}): Promise<Result> =>
      (await callOperation(...callOf(name, paths, args, options))) as Result;
  // An empty array may still come first, so that a caller can treat all methods alike.
  const withoutArguments =
    (name: MethodName) =>
    <Result>(first?: unknown, second?: unknown): Promise<Result> =>
      Array.isArray(first) ? withArguments(name)(first, second) : withArguments(name)([], first);
  return {
    plan: withoutArguments('plan'),
    apply: withoutArguments('apply'),
    update: withArguments('update'),
    down: withArguments('down'),
    status: withArguments('status'),
    find: (patterns, options) => find(paths, patterns, options),
    init: withArguments('init'),
    import: withArguments('import'),
    add: withArguments('add'),
    rm: withArguments('rm'),
    rename: withArguments('rename'),
    validate: withoutArguments('validate'),
    mount: withArguments('mount'),
    unmount: withArguments('unmount'),
    doctor: withoutArguments('doctor'),
    ls: withArguments('ls'),
    du: withArguments('du'),
    diff: withArguments('diff'),
    dupes: withArguments('dupes'),
    history: withArguments('history'),
    where: withArguments('where'),
    coverage: withArguments('coverage'),
    verify: withArguments('verify'),
    backup: withArguments('backup'),
    restore: withArguments('restore'),
    repair: withArguments('repair'),
    launch: withArguments('launch'),
    metadata: withArguments('metadata'),
  };
}

async function* find(paths: Paths, patterns: unknown = [], given: unknown = {}): AsyncGenerator<Match> {
  const [request, options] = callOf(
    'find',
    paths,
    patterns,
    isRecord(given) ? withFindShorthands(optionsIn(given)) : given,
  );
  for await (const piece of streamOperation(request, options)) {
    if (piece.type !== 'items') continue;
    for (const { kind, index, path, type, size, mtime, hash, location, fields } of piece.items as Match[]) {
      if (options.signal?.aborted) throw abortError(options.signal);
      // A match has always had all its keys, and JSON drops those that are undefined.
      yield {
        kind,
        index,
        path,
        type,
        size,
        mtime,
        hash,
        ...(location !== undefined && { location }),
        ...(fields && { fields }),
      };
    }
  }
}

function withFindShorthands(options: Record<string, unknown>): Record<string, unknown> {
  const asList = (value: unknown): unknown => (typeof value === 'string' ? [value] : value);
  const asText = (value: unknown): unknown => (Array.isArray(value) ? value.join(' ') : value);
  return {
    ...options,
    size: asList(options.size),
    exclude: asList(options.exclude),
    where: asText(options.where),
    sort: asText(options.sort),
    limit: options.limit === Infinity ? undefined : options.limit,
  };
}

function callOf(name: MethodName, paths: Paths, args: unknown, options: unknown): [CallRequest, CallOptions] {
  const mistake = (text: string): AlcoveError => new AlcoveError('usage', `${name}: ${text}`);
  if (!isRecord(options)) throw mistake('the options must be an object');
  const isOriginal = Object.hasOwn(IS_ORIGINAL, name);
  // The original methods have always taken null for an option that is not set.
  const isSet = (value: unknown): boolean => value !== undefined && !(isOriginal && value === null);
  const { signal, onEvent, ...flags } = Object.fromEntries(
    Object.entries(optionsIn(options)).filter(([, value]) => isSet(value)),
  );
  if (signal !== undefined && !isSignal(signal)) throw mistake('the option "signal" must be an AbortSignal');
  if (onEvent !== undefined && typeof onEvent !== 'function') throw mistake('the option "onEvent" must be a function');
  if ('args' in flags) {
    const unknown = mistake('unknown option "args"; the arguments come before the options');
    if (!isOriginal) throw unknown;
    warn(unknown);
  }
  const request: CallRequest = {
    operation: isOriginal ? `original ${name}` : name,
    input: Object.fromEntries(Object.entries({ ...flags, args }).map(([key, value]) => [key, plainCopy(value)])),
    paths,
    cwd: currentFolder(),
    unknownOptions: isOriginal ? 'warn' : 'refuse',
  };
  const defaultListener = isOriginal ? undefined : warnOfTrouble;
  return [request, { signal, onEvent: (onEvent as CallOptions['onEvent']) ?? defaultListener, onIgnored: warn }];
}

/** An object's options, with those that it inherits, such as the getters of its class. */
function optionsIn(given: Record<string, unknown>): Record<string, unknown> {
  const options = new Map(Object.entries(given));
  for (const ancestor of ancestorsOf(given)) {
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(ancestor))) {
      if ('get' in property || property.enumerable) options.set(name, given[name]);
    }
  }
  return Object.fromEntries(options);
}

/** The prototype chain, without the last link, which all objects share. */
function ancestorsOf(object: object): object[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  const isShared = parent === null || Object.hasOwn(parent, 'hasOwnProperty');
  return isShared ? [] : [parent, ...ancestorsOf(parent)];
}

function isSignal(value: unknown): value is AbortSignal {
  return isRecord(value) && typeof value.aborted === 'boolean' && typeof value.addEventListener === 'function';
}

/** A copy that the caller can't change later. What JSON can't hold becomes null, which no option accepts. */
function plainCopy(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value instanceof Set ? [...value] : value));
  } catch {
    return null;
  }
}

/** A report that had to leave out a disk must not pass for complete, even if the caller listens to no events. */
function warnOfTrouble(event: OperationEvent): void {
  if (event.type === 'problem') warn(event.problem);
  if (event.type === 'warning') process.emitWarning(event.text, 'AlcoveWarning');
}

function warn(problem: Problem): void {
  process.emitWarning(sentenceOf(problem), 'AlcoveWarning', problem.code);
}
