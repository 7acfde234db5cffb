import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Idioms that make one line do two things. */
const COMPRESSED = {
  'AssignmentExpression:not(ExpressionStatement > *, ForStatement > .init, ForStatement > .update)':
    'Make the assignment a statement of its own.',
  'SequenceExpression:not(ForStatement > .update)': 'Write separate statements.',
  'UnaryExpression[operator="void"]:not(ExpressionStatement > *)':
    'Write a block instead of a void expression.',
  'ExpressionStatement > LogicalExpression': 'Write an if statement.',
  'ExpressionStatement > ConditionalExpression': 'Write an if statement.',
  'IfStatement > .test CallExpression[callee.property.name="push"]': 'Push first, then test the length.',
};

export default defineConfig(
  { ignores: ['dist/', 'test-results/', '.vscode-test/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      // Work that happens to be quick is a generator with no yield.
      'require-yield': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{client,server,shared}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      'no-nested-ternary': 'error',
      'no-restricted-syntax': [
        'error',
        ...Object.entries(COMPRESSED).map(([selector, message]) => ({ selector, message })),
      ],
      '@typescript-eslint/no-meaningless-void-operator': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
);
