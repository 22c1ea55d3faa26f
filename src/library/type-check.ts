// Nothing here runs. It fails to compile if a published type differs from the type of the operation behind it. An error
// names the method: change its type in `types/` to match, and remember that what has been released must keep working.
import type { JsonOf, OperationEvent, OptionsOf } from '../app/operation.ts';
import type { OPERATIONS } from '../app/operations.ts';
import type { ORIGINAL_METHODS } from '../app/original-methods.ts';
import type { Alcove } from './types/alcove.ts';
import type { AlcoveEvent, CallOptions } from './types/call.ts';
import type { FolderCoverageResult, FolderDupesResult } from './types/compare.ts';

type Behind = Omit<typeof OPERATIONS, keyof typeof ORIGINAL_METHODS> & typeof ORIGINAL_METHODS;
type Name = keyof Behind;

/** Error codes are published as `string`, so that a new code breaks no caller. */
type WithOpenCodes<T> = T extends object
  ? { [Key in keyof T]: Key extends 'code' ? string : WithOpenCodes<T[Key]> }
  : T;

/** Assignability alone would overlook an optional property that only one side has. */
type WithAllKeys<T> = T extends object ? { [Key in keyof T]-?: WithAllKeys<T[Key]> } : T;

type Assignable<A, B> = [A, B] extends [B, A] ? true : false;
type Same<A, B> = Assignable<[A, WithAllKeys<A>], [B, WithAllKeys<B>]>;

type LastParameter<Method extends Name> =
  Required<Parameters<Alcove[Method]>> extends [...unknown[], infer Last] ? Last : never;
type PublishedOptions<Method extends Name> = Omit<LastParameter<Method>, keyof CallOptions>;

type OneOrSeveral = 'size' | 'exclude' | 'where' | 'sort';

/** `find` takes one text or a list for some options. `folders` changes the result, so it has signatures of its own. */
type ExpectedOptions<Method extends Name> = Method extends 'find'
  ? Omit<OptionsOf<Behind[Method]>, OneOrSeveral> & { [Key in OneOrSeveral]?: string | string[] }
  : Omit<OptionsOf<Behind[Method]>, Method extends 'dupes' | 'coverage' ? 'folders' : never>;

type PublishedResult<Method extends Name> =
  ReturnType<Alcove[Method]> extends AsyncIterable<infer Item>
    ? Item[]
    : Awaited<ReturnType<Alcove[Method]>> | FolderResult<Method>;

type FolderResult<Method extends Name> = Method extends 'dupes'
  ? FolderDupesResult
  : Method extends 'coverage'
    ? FolderCoverageResult
    : never;

/** `du` gives undefined only with `html`, for which it has a signature of its own. */
type ExpectedResult<Method extends Name> = WithOpenCodes<
  Method extends 'du' ? NonNullable<JsonOf<Behind[Method]>> : JsonOf<Behind[Method]>
>;

type Mismatches = {
  [Method in Name]:
    | (Same<PublishedOptions<Method>, ExpectedOptions<Method>> extends true ? never : `the options of ${Method}`)
    | (Same<PublishedResult<Method>, ExpectedResult<Method>> extends true ? never : `the result of ${Method}`);
}[Name];

type None<Found extends never> = Found;

export type Checks = [
  None<Mismatches>,
  None<Exclude<keyof Alcove, Name>>,
  None<Assignable<AlcoveEvent, WithOpenEventCodes> extends true ? never : 'the events'>,
];

type WithOpenEventCodes =
  Exclude<OperationEvent, { type: 'problem' }> | WithOpenCodes<Extract<OperationEvent, { type: 'problem' }>>;
