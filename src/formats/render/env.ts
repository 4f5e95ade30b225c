import type { JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { describePath } from '../source-text.js';
import { envName, flatten, type Leaf } from './flatten.js';

/** Lines that a POSIX shell can source without running or expanding anything. */
export function* envLines(config: JsonObject): Generator<string> {
  for (const [name, leaf] of flatten(config, envName)) yield `${name}=${shellWord(envValue(leaf))}\n`;
}

export function envValue({ path, value }: Leaf): string {
  if (typeof value !== 'string') return value === null ? '' : JSON.stringify(value);
  if (!/[\0\p{Surrogate}]/u.test(value)) return value;
  throw new Problem(
    'not_representable',
    `${describePath(path)} holds a NUL or half of a surrogate pair, which no environment variable can. Use JSON or YAML.`,
  );
}

/** Picks a form that dotenv readers take as a shell does, wherever there is one. */
function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]*$/.test(text)) return text;
  if (text.includes("'") && !/["$`\\!\r]/.test(text)) return `"${text}"`;
  // A CR is kept apart from its LF, or the pair would be read as this file's line end.
  return `'${text.replaceAll("'", "'\\''").replaceAll('\r\n', "\r''\n")}'`;
}
