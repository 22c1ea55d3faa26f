// Writes the source that follows from schema/: the types, the compiled validators and the table of kinds.
import fs from 'node:fs';
import { dirname } from 'node:path';
import Ajv from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { compile } from 'json-schema-to-typescript';
import { mapSchema, withoutKeywords } from './schemas.js';

function write(file, text) {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, `// Made from schema/ by the build.\n${text}\n`);
}

/** The type of a value once its defaults are filled in. */
function typeOf(name, schema) {
  const resolved = mapSchema(withoutKeywords(schema, ['minItems', 'maxItems']), (level) => {
    const defaulted = Object.keys(level.properties ?? {}).filter((key) => 'default' in level.properties[key]);
    return level.properties ? { ...level, required: [...(level.required ?? []), ...defaulted] } : level;
  });
  return compile(resolved, name, { bannerComment: '', format: false });
}

export async function generateSource({ metadata, specs }) {
  await writeTypes(metadata, specs);
  const withoutText = Object.entries({ metadata, ...specs }).map(([name, schema]) => [
    name,
    withoutKeywords(schema, ['description', 'examples']),
  ]);
  writeSchemas(withoutText);
  writeValidators(withoutText);
  writeKindTable(Object.keys(specs));
}

async function writeTypes(metadata, specs) {
  const kinds = Object.keys(specs);
  const types = await Promise.all([
    typeOf('Metadata', metadata),
    ...kinds.map((kind) => typeOf(`${kind}Spec`, specs[kind])),
  ]);
  const table = kinds.map((kind) => `${kind}: ${kind}Spec;`).join(' ');
  write('src/base/generated/specs.ts', `${types.join('\n')}\nexport interface Specs { ${table} }`);
}

/** They are written as JSON text, which Node parses faster than code. */
function writeSchemas(namedSchemas) {
  write(
    'src/manifests/generated/schemas.ts',
    `import type { Schema } from '../schema.ts';\nimport type { Specs } from '../../base/generated/specs.ts';
export const schemas = JSON.parse(${JSON.stringify(JSON.stringify(Object.fromEntries(namedSchemas)))}) as Record<keyof Specs | 'metadata', Schema>;`,
  );
}

function writeValidators(namedSchemas) {
  // Formats and defaults are handled by src/manifests/normalise.ts, which runs first.
  const ajv = new Ajv({
    allErrors: true,
    strict: false,
    messages: false,
    unicode: false,
    logger: false,
    code: { source: true, esm: true },
  });
  for (const [name, schema] of namedSchemas) ajv.addSchema(withoutKeywords(schema, ['format', 'default']), name);
  write(
    'src/manifests/generated/validators.js',
    standalone(ajv, Object.fromEntries(namedSchemas.map(([name]) => [name, name]))),
  );
  const declared = namedSchemas.map(([name]) => `export const ${name}: ValidateFunction;`).join('\n');
  write('src/manifests/generated/validators.d.ts', `import type { ValidateFunction } from 'ajv';\n${declared}`);
}

function writeKindTable(kinds) {
  const fileOf = (kind) => kind.replace(/(?<=[a-z])[A-Z]/g, '-$&').toLowerCase();
  const imports = kinds.map((kind) => `import ${kind} from '../kinds/${fileOf(kind)}.ts';`).join('\n');
  const source = `import type { KindTable } from '../kind.ts';
${imports}
export const kinds = { ${kinds.join(', ')} } satisfies KindTable;`;
  write('src/reconciler/generated/kinds.ts', source);
}
