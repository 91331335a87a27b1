import { build } from 'esbuild';

/** The program whose size is budgeted: one class with six common rules, and `FormBinding`. */
export const ONE_CLASS = `import { IsEmail, IsInt, IsNotEmpty, IsOptional, MaxLength, Min } from 'class-validator';
  import { bindable, FormBinding } from './dist/index.js';
  class Customer {
    @bindable() @IsNotEmpty() @MaxLength(50) name = '';
    @bindable() @IsOptional() @IsEmail() email = null;
    @bindable() @IsInt() @Min(0) age = 0;
  }
  FormBinding.bind(document.forms[0], new Customer());`;

export const DECORATORS = { compilerOptions: { experimentalDecorators: true } };

/** Bundles and minifies TypeScript for a browser, as a user's esbuild would. */
export const bundle = (contents) =>
  build({
    stdin: { contents, loader: 'ts', resolveDir: '.' },
    tsconfigRaw: DECORATORS,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
