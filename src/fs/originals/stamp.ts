import type { BigIntStats, Stats } from 'node:fs';

/** Times can be this coarse, so a stamp that is younger may stay the same through a further change. */
const SETTLE_MS = 2000;

/** Stays the same only while a file or a folder does. Undefined where it changed too lately to tell. */
export function stampOf(stats: Stats | BigIntStats): string | undefined {
  if (Math.abs(Date.now() - Number(stats.ctimeMs)) < SETTLE_MS) return undefined;
  return [stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}
