import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const browserSide = ['model', 'validation', 'store', 'binding', 'records', 'csv', 'xlsx'];

/** The folders of lib/ that each folder may import. Imports go one way, so folders form no circle. */
const mayImport = {
  model: [],
  // Each needs only a type of the other's.
  locales: ['validation'],
  validation: ['model', 'locales'],
  store: ['model', 'validation'],
  binding: ['model', 'validation'],
  records: ['model', 'validation', 'store', 'binding'],
  csv: ['model', 'validation'],
  xlsx: ['model', 'validation', 'csv'],
  ui: browserSide,
  server: ['model', 'validation', 'store', 'locales'],
  testing: ['model', 'validation', 'binding'],
  app: [...browserSide, 'ui'],
  'drop-in': [...browserSide, 'ui', 'app'],
  cli: [...browserSide, 'server', 'testing', 'app', 'locales'],
};
const serverSide = ['server', 'cli'];
const withoutDom = ['model', 'validation', 'store', 'csv', 'xlsx', 'server'];
const domGlobals = Object.keys(globals.browser).filter((name) => !(name in globals.node));

const layers = Object.entries(mayImport).map(([folder, allowed]) => {
  const others = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${others.join('|')})/|^(\\.\\./)+index\\.js$|^formbinding`,
      message: `lib/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (!serverSide.includes(folder)) {
    patterns.push({ regex: '^(node:|knex|mysql2|pg$|libsql)', message: 'This folder runs in browsers.' });
  }
  return {
    files: [`lib/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(withoutDom.includes(folder) ? domGlobals : [])],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', '**/node_modules'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: { 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['lib/**/*.ts', 'samples/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'AssignmentExpression[left.property.name=/^(inner|outer)HTML$/], CallExpression[callee.property.name="insertAdjacentHTML"]',
          message: 'Build elements, so that text stays text.',
        },
        {
          selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
          message: 'Assign in a statement of its own.',
        },
      ],
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  { files: ['bench/pages/**'], languageOptions: { globals: { gc: 'readonly' } } },
  layers,
);
