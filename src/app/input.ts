// An operation's input is described once, as JSON Schema. Its TypeScript type follows from that description.

/** The part of JSON Schema that options need. */
export type OptionSchema =
  | { type: 'boolean' }
  | { type: 'string'; enum?: readonly string[] }
  | { type: 'integer'; minimum: number }
  | { type: 'array'; items: { type: 'string' }; minItems?: number; maxItems?: number };

export type OptionSchemas = Record<string, OptionSchema>;

export interface InputSchema<Options extends OptionSchemas = OptionSchemas> {
  type: 'object';
  properties: Options & { args: OptionSchema };
  required: readonly ['args'];
  additionalProperties: false;
}

type ValueOf<Schema> = Schema extends { enum: readonly (infer Choice)[] }
  ? Choice
  : Schema extends { type: 'string' }
    ? string
    : Schema extends { type: 'integer' }
      ? number
      : Schema extends { type: 'boolean' }
        ? boolean
        : string[];

/** The command's arguments, and its flags in camelCase. Every option may be left out. */
export type Input<Options extends OptionSchemas> = { args: string[] } & {
  [Name in keyof Options]?: ValueOf<Options[Name]>;
};

export const FLAG = { type: 'boolean' } as const;
export const TEXT = { type: 'string' } as const;
export const TEXT_LIST = { type: 'array', items: TEXT } as const;

export function integerFrom(minimum: number): { type: 'integer'; minimum: number } {
  return { type: 'integer', minimum };
}

export function oneOf<const Choices extends readonly string[]>(choices: Choices): { type: 'string'; enum: Choices } {
  return { type: 'string', enum: choices };
}

/** The input of an operation that takes between `least` and `most` arguments, and these options. */
export function inputSchema<const Options extends OptionSchemas>(
  [least, most]: readonly [number, number],
  options: Options,
): InputSchema<Options> {
  const args = { ...TEXT_LIST, minItems: least, ...(most < Infinity && { maxItems: most }) };
  return { type: 'object', properties: { ...options, args }, required: ['args'], additionalProperties: false };
}
