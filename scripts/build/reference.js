// The reference pages, from the schemas and from the commands' own help.
import { tsImport } from 'tsx/esm/api';
import { stringify } from 'yaml';

const { optionSynopsis, synopsis: synopsisOf } = await tsImport('../../src/cli/help.ts', import.meta.url);

const cell = (text = '') => text.replaceAll('|', '\\|').replaceAll('\n', ' ');
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');
const code = (text) => `\`${text}\``;
const fenced = (language, text) => `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;
const page = (sections) => `${sections.filter(Boolean).join('\n\n')}\n`;

function valueOf(schema) {
  if (schema.enum) return schema.enum.map(code).join(', ');
  if (schema.format === 'duration') return ['duration', ...(schema['x-words'] ?? []).map(code)].join(', ');
  if (schema['x-shorthand']) return `${valueOf(schema.properties[schema['x-shorthand']])}, or keys`;
  const words = {
    array: () => `list of ${valueOf(schema.items).replace(/^(path|name)$/, '$1s')}`,
    object: () => (schema.properties ? 'keys' : `map to ${valueOf(schema.additionalProperties)}`),
    string: () => schema.format ?? 'text',
    boolean: () => 'switch',
    integer: () => 'number',
    number: () => 'number',
  };
  return [schema.type]
    .flat()
    .map((type) => words[type]())
    .join(', or ');
}

function fieldRows(schema, prefix = '') {
  return Object.entries(schema.properties ?? {}).flatMap(([key, field]) => {
    const isBlank = field.default === undefined || ['""', '[]', '{}'].includes(JSON.stringify(field.default));
    const usual = schema.required?.includes(key)
      ? 'required'
      : isBlank
        ? ''
        : code(typeof field.default === 'object' ? JSON.stringify(field.default) : field.default);
    const row = [code(prefix + key), valueOf(field), usual, field.description];
    return key === 'mount' ? [row] : [row, ...fieldRows(field.items ?? field, `${prefix}${key}.`)];
  });
}

const fields = (schema) => table(['key', 'value', 'default', 'meaning'], fieldRows(schema));

export function manifestReference({ metadata, specs }) {
  const kinds = Object.entries(specs).flatMap(([kind, spec]) => [
    `## ${kind}`,
    spec.description,
    spec.examples &&
      fenced(
        'yaml',
        stringify({ apiVersion: 'alcove/v1', kind, metadata: { name: 'example' }, spec: spec.examples[0] }),
      ),
    fields(spec),
  ]);
  return page([
    '# Manifest reference',
    '`npm run docs` writes this page from `schema/`. [Manifests](manifests.md) says how files are found and values are read.',
    Object.keys(specs)
      .map((kind) => `[${kind}](#${kind.toLowerCase()})`)
      .join(' · '),
    '## metadata',
    fields(metadata),
    '## mount',
    'Wherever `mount` stands, it is a path, or these keys.',
    fields(specs.Playlist.properties.mount),
    ...kinds,
  ]);
}

/** Each command's name, synopsis and options, as the reference and the man page list them. */
export function describeCommands(commands) {
  return Object.entries(commands).map(([name, command]) => ({
    ...command,
    name,
    synopsis: synopsisOf(name, command),
    flags: Object.entries(command.options).map(([long, option]) => ({
      flag: optionSynopsis(long, option),
      help: option.help,
    })),
  }));
}

export function commandReference(commands) {
  const sections = describeCommands(commands).flatMap(({ name, summary, synopsis, description, flags, examples }) => [
    `## ${name}`,
    `${summary}.`,
    fenced('text', [synopsis, description].filter(Boolean).join('\n\n')),
    flags.length > 0 &&
      table(
        ['option', 'meaning'],
        flags.map(({ flag, help }) => [code(flag), help]),
      ),
    examples && fenced('sh', examples.join('\n')),
  ]);
  return page([
    '# Command reference',
    "`npm run docs` writes this page from each command's `--help`. [Applying](applying.md) has what all commands share.",
    Object.keys(commands)
      .map((name) => `[${name}](#${name})`)
      .join(' · '),
    ...sections,
  ]);
}
