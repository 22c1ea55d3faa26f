// The library. Its published types are spelt out in `library/types`, so that they do not move with the code behind them.
import { toBytes } from './base/bytes.ts';
import { pathsFrom } from './base/paths.ts';
import { methodsFor } from './library/methods.ts';
import type { Alcove } from './library/types/alcove.ts';

export type * from './library/types/alcove.ts';
export type * from './library/types/browse.ts';
export type * from './library/types/call.ts';
export type * from './library/types/compare.ts';
export type * from './library/types/copies.ts';
export type * from './library/types/find.ts';
export type * from './library/types/games.ts';
export type * from './library/types/metadata.ts';
export type * from './library/types/playlists.ts';
export type * from './library/types/reconcile.ts';
export type * from './library/types/starting.ts';
export type * from './library/types/verify.ts';

/** `env` is read as the command reads its environment: HOME, ALCOVE_HOME and the rest. */
export function openAlcove(env: Record<string, string | undefined> = process.env): Alcove {
  return methodsFor(pathsFrom(env));
}

/** The bytes of a path. In a path as Alcove gives it, a byte that is not UTF-8 is a lone surrogate from U+DC80 to U+DCFF. */
export function pathBytes(path: string): Uint8Array {
  return toBytes(path);
}
