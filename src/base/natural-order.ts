/** `2 Intro` comes before `10 Outro`, and letter case does not count. The order is the same in every locale. */
export function inNaturalOrder<Item>(items: readonly Item[], nameOf: (item: Item) => string): Item[] {
  const keyed = items.map((item) => ({ item, key: nameOf(item).toLowerCase().replace(/\d+/g, padded) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ item }) => item);
}

function padded(digits: string): string {
  return digits.padStart(20, '0');
}
