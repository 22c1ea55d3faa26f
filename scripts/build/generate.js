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
  const kinds = Object.keys(specs);
  const all = { metadata, ...specs };
  const types = await Promise.all([
    typeOf('Metadata', metadata),
    ...kinds.map((kind) => typeOf(`${kind}Spec`, specs[kind])),
  ]);
  const table = kinds.map((kind) => `${kind}: ${kind}Spec;`).join(' ');
  write('src/manifests/generated/specs.ts', `${types.join('\n')}\nexport interface Specs { ${table} }`);

  const bare = Object.entries(all).map(([name, schema]) => [
    name,
    withoutKeywords(schema, ['description', 'examples']),
  ]);
  write(
    'src/manifests/generated/schemas.ts',
    `import type { Schema } from '../schema.ts';\nimport type { Specs } from './specs.ts';
export const schemas = JSON.parse(${JSON.stringify(JSON.stringify(Object.fromEntries(bare)))}) as Record<keyof Specs | 'metadata', Schema>;`,
  );

  // Formats and defaults are the business of src/manifests/normalise.ts, which runs first.
  const ajv = new Ajv({
    allErrors: true,
    strict: false,
    messages: false,
    unicode: false,
    logger: false,
    code: { source: true, esm: true },
  });
  for (const [name, schema] of bare) ajv.addSchema(withoutKeywords(schema, ['format', 'default']), name);
  write(
    'src/manifests/generated/validators.js',
    standalone(ajv, Object.fromEntries(bare.map(([name]) => [name, name]))),
  );
  const declared = bare.map(([name]) => `export const ${name}: ValidateFunction;`).join('\n');
  write('src/manifests/generated/validators.d.ts', `import type { ValidateFunction } from 'ajv';\n${declared}`);

  const fileOf = (kind) => kind.replace(/(?<=[a-z])[A-Z]/g, '-$&').toLowerCase();
  const imports = kinds.map((kind) => `import ${kind} from '../kinds/${fileOf(kind)}.ts';`).join('\n');
  write('src/reconciler/generated/kinds.ts', `${imports}\nexport const kinds = { ${kinds.join(', ')} };`);
}
