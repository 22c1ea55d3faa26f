import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** A folder of src/ imports only from those after it. */
const LAYERS = [
  'cli',
  'server',
  'library',
  'app',
  'reconciler',
  'manifests',
  'workers',
  'fs',
  'serial',
  'mister',
  'indexers',
  'reports',
  'search',
  'formats',
  'store',
  'base',
];

/** The front ends only parse, call an operation and print, so they stay out of the folders that hold the rules. */
const FRONT_ENDS = ['index.ts', 'cli', 'server', 'library'];
const BEHIND_OPERATIONS = ['store', 'reconciler', 'indexers'];

/** Each native package stays behind one folder. */
const NATIVE = { sqlite3: 'store', 'fuse-native': 'fs', serialport: 'serial' };

/** Checks static and dynamic imports alike, on the path that they resolve to. */
const importOrder = {
  create(context) {
    const layerOf = (url) => url.pathname.split('/src/').at(-1).split('/')[0];
    const file = new URL(`file://${context.filename}`);
    const own = layerOf(file);
    const check = ({ source }) => {
      const name = source?.value;
      if (typeof name !== 'string') return;
      const home = NATIVE[name.split('/')[0]];
      if (home && home !== own) context.report({ node: source, message: `Only src/${home} imports ${name}.` });
      if (!name.startsWith('.')) return;
      const target = layerOf(new URL(name, file));
      if (LAYERS.indexOf(target) < LAYERS.indexOf(own)) {
        context.report({ node: source, message: `src/${own} may not import ${target}, which lies above it.` });
      }
      if (FRONT_ENDS.includes(own) && BEHIND_OPERATIONS.includes(target)) {
        context.report({ node: source, message: `src/${own} may not import ${target}. Call an operation in src/app.` });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', 'build', 'src/**/generated', 'test/**/fixtures'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'prefer-const': 'error', 'no-control-regex': 'off' },
  },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { alcove: { rules: { 'import-order': importOrder } } },
    rules: {
      'alcove/import-order': 'error',
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
);
