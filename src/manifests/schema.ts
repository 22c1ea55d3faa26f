/** As much of JSON Schema as `schema/` uses, with its references inlined. `schema/common.json` explains our own keywords. */
export interface Schema {
  type?: string | string[];
  format?: 'path' | 'name' | 'duration';
  enum?: (string | number)[];
  default?: unknown;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  required?: string[];
  /** These only say that some keys are required unless others are given. */
  if?: { required: string[] };
  else?: { required: string[] };
  'x-shorthand'?: string;
  'x-words'?: string[];
  'x-exactlyOne'?: string[];
  [keyword: string]: unknown;
}

/** The keys that this value must have. */
export function requiredKeys(schema: Schema, value: Record<string, unknown>): string[] {
  const isExcused = schema.if?.required.every((key) => value[key] !== undefined) ?? true;
  return [...(schema.required ?? []), ...(isExcused ? [] : (schema.else?.required ?? []))];
}
