const BILLION = 1_000_000_000n;

/** Nanoseconds since 1970 as whole seconds, rounded down, and the nanoseconds after them. */
export function splitTime(time: bigint): [seconds: bigint, nanoseconds: bigint] {
  const rest = ((time % BILLION) + BILLION) % BILLION;
  return [(time - rest) / BILLION, rest];
}

export function joinTime(seconds: number | bigint, nanoseconds: number | bigint = 0): bigint {
  return BigInt(seconds) * BILLION + BigInt(nanoseconds);
}

export function timeNow(): bigint {
  return BigInt(Date.now()) * 1_000_000n;
}
