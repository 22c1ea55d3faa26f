// One schema for whole manifests, for editors. It allows the short forms that Alcove reads.
import fs from 'node:fs';
import { mapSchema } from '../schemas.js';

function asTyped(schema) {
  return mapSchema(schema, (level) => {
    const { description } = level;
    delete level.format;
    if (level['x-shorthand']) return { description, anyOf: [level.properties[level['x-shorthand']], level] };
    if (level.type === 'array') return { description, anyOf: [level, level.items] };
    return level.type === 'string' && !level.enum ? { ...level, type: ['string', 'number'] } : level;
  });
}

export default function writeEditorSchema({ schemas: { metadata, specs } }) {
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Alcove manifest',
    type: 'object',
    required: ['apiVersion', 'kind', 'metadata'],
    additionalProperties: false,
    properties: {
      apiVersion: { const: 'alcove/v1' },
      kind: { enum: Object.keys(specs) },
      metadata: asTyped(metadata),
      spec: { type: 'object' },
    },
    allOf: Object.entries(specs).map(([kind, spec]) => ({
      if: { properties: { kind: { const: kind } } },
      then: { properties: { spec: asTyped(spec) } },
    })),
  };
  fs.writeFileSync('dist/manifest.schema.json', `${JSON.stringify(schema, undefined, 2)}\n`);
}
