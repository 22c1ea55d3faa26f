/** The items of an async iterable. Node 20 has no `Array.fromAsync`. */
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
