import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { fileURLToPath, URL } from 'node:url';
import typescript from 'typescript-eslint';
import { noCycles } from './scripts/no-cycles.js';

/** Lets each folder of `root` import only the folders that follow it in `layers`, and `shared`. */
function layered(root, layers, shared = []) {
  return layers.map((layer, index) => {
    const below = layers.slice(index + 1);
    return {
      target: `${root}/${layer}`,
      from: root,
      except: [layer, ...below, ...shared],
      message: `Within ${root}, ${layer} imports only ${[...below, ...shared].join(', ') || 'itself'}.`,
    };
  });
}

const ROOT = fileURLToPath(new URL('.', import.meta.url));
const FRONT_ENDS = ['server/http', 'server/cli', 'server/playground'];

const ZONES = [
  ...layered('server/codec', ['formats', 'framing', 'planning', 'protection', 'kernels', 'model']),
  ...layered(
    'assembly',
    ['checked', 'readings', 'parity-pages', 'schemes', 'correction', 'techniques', 'bits'],
    ['batch.ts', 'constraint.ts', 'host.ts', 'verifier.ts'],
  ),
  {
    target: FRONT_ENDS,
    from: 'server/codec',
    except: ['index.ts', 'internal.ts'],
    message: 'Reach the codec through codec/index.js or codec/internal.js.',
  },
  { target: 'server/codec', from: FRONT_ENDS, message: 'The codec stands alone.' },
];

export default defineConfig(
  globalIgnores(['dist', 'build', 'server/codec/kernels/embedded.ts']),
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['server/**/*.ts', 'scripts/**/*.ts', 'loadtest/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ['server/**/*.ts', 'assembly/**/*.ts'],
    plugins: { 'import-x': importX, local: { rules: { 'no-cycles': noCycles } } },
    settings: { 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: ROOT, zones: ZONES }],
      'local/no-cycles': 'error',
    },
  },
  {
    // The codec runs in browsers too.
    files: ['server/codec/**/*.ts'],
    rules: { 'import-x/no-nodejs-modules': 'error' },
  },
  {
    // AssemblyScript reads 64-bit literals exactly, and makes an override repeat every parameter.
    files: ['assembly/**/*.ts', 'test/assembly/**/*.as.ts'],
    rules: {
      'no-loss-of-precision': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
);
