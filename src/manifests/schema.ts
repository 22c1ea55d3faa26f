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
  'x-shorthand'?: string;
  'x-words'?: string[];
  'x-exactlyOne'?: string[];
  [keyword: string]: unknown;
}
