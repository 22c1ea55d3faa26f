import fs from 'node:fs';

const read = (name) => JSON.parse(fs.readFileSync(`schema/${name}`, 'utf8'));

/** Replaces each `$ref` by its definition; keywords beside the `$ref` win. */
function inline(node, definitions) {
  if (Array.isArray(node)) return node.map((item) => inline(item, definitions));
  if (!node || typeof node !== 'object') return node;
  const { $ref, ...rest } = node;
  const own = Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, inline(value, definitions)]));
  delete own.$schema;
  return $ref ? { ...inline(definitions[$ref.split('/').at(-1)], definitions), ...own } : own;
}

/** The schema of `metadata`, and of each kind's `spec`, with no references left. */
export function readSchemas() {
  const { definitions } = read('common.json');
  const names = fs.readdirSync('schema').filter((name) => /^[A-Z]\w*\.json$/.test(name));
  return {
    metadata: inline(definitions.metadata, definitions),
    specs: Object.fromEntries(names.sort().map((name) => [name.slice(0, -5), inline(read(name), definitions)])),
  };
}

/** A copy of a schema in which `change` has been applied to every level, innermost first. */
export function mapSchema(schema, change) {
  const copy = { ...schema };
  if (schema.items) copy.items = mapSchema(schema.items, change);
  if (typeof schema.additionalProperties === 'object')
    copy.additionalProperties = mapSchema(schema.additionalProperties, change);
  if (schema.properties) {
    copy.properties = Object.fromEntries(
      Object.entries(schema.properties).map(([key, value]) => [key, mapSchema(value, change)]),
    );
  }
  return change(copy);
}

/** A copy without the given keywords. */
export function withoutKeywords(schema, keywords) {
  return mapSchema(schema, (level) =>
    Object.fromEntries(Object.entries(level).filter(([key]) => !keywords.includes(key))),
  );
}
