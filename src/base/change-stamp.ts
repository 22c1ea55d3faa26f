// A stamp answers "has this file or folder changed?" without reading it: take one now, another later, and compare them.
//
// A file system's clock moves in ticks, and two changes within one tick leave the same times. So there is one rule:
// times prove that nothing changed only if they were at least a tick old when they were read (`isSettled`).
import type { BigIntStats, Stats } from 'node:fs';

/** FAT's tick, the longest in common use. It is the default, since it also allows for a file server's clock being off. */
const COARSE_TICK_MS = 2000;

/** Twice the longest tick of the kernel's own clock. */
const FINE_TICK_MS = 20;

/** Whether a further change would give another ctime. A ctime far in the future passes too: the clock was set back. */
export function isSettled(ctimeMs: number, nowMs = Date.now(), tickMs = COARSE_TICK_MS): boolean {
  return Math.abs(nowMs - ctimeMs) >= tickMs;
}

/** The tick that a file's own time suggests, for callers that can't afford to wait for the coarse one. */
export function clockTickOf({ mtimeNs }: BigIntStats): number {
  const isWholeSecond = mtimeNs % 1_000_000_000n === 0n;
  return isWholeSecond ? COARSE_TICK_MS : FINE_TICK_MS;
}

/**
 * Differs after any change to a file or a folder, including its replacement and a new mode or ACL.
 * Undefined if the last change is too recent for that to be certain. Compare two with `isUnchanged`.
 */
export function changeStamp(stats: Stats | BigIntStats, tickMs?: number): string | undefined {
  if (!isSettled(Number(stats.ctimeMs), Date.now(), tickMs)) return undefined;
  const times = 'ctimeNs' in stats ? [stats.mtimeNs, stats.ctimeNs] : [stats.mtimeMs, stats.ctimeMs];
  // A joined string is one piece. One from a template would keep its parts, at four times the memory.
  return [stats.dev, stats.ino, stats.size, ...times].join(',');
}

/** A missing stamp proves nothing, so it counts as a change. */
export function isUnchanged(before: string | undefined, now: string | undefined): boolean {
  return now !== undefined && now === before;
}

/**
 * A file's size and mtime. Unlike `changeStamp` it survives a rename and a remount, and is there at once, but it misses
 * a rewrite that keeps both. It is stored in the data folder, so its form must not change.
 */
export function contentStamp({ size, mtimeNs }: BigIntStats): string {
  return `${size}:${mtimeNs}`;
}

/** A folder's stamp in 32 bits. A database stores one for each folder, so the arithmetic must not change. */
export function compactStamp(inode: number, mtime: number, mtimeNs: number, ctime: number, ctimeNs: number): number {
  let hash = mix(0, inode);
  hash = mix(hash, mtime);
  hash = mix(hash, mtimeNs);
  hash = mix(hash, ctime);
  hash = mix(hash, ctimeNs);
  return hash >>> 0;
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}
