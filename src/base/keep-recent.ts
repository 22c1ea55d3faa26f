/** Sets a key as the newest of a map that holds at most `most`. A map keeps its order, so the first is the one to go. */
export function keepRecent<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, most: number): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > most) map.delete(map.keys().next().value!);
}
