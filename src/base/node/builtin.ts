import { createRequire } from 'node:module';

/** To import `node:http`, Node would read every export of it, and one of them loads `fetch`. */
export const builtin = createRequire(process.execPath) as typeof process.getBuiltinModule;
