import { Composer, type CST, isScalar, Lexer, Parser, type YAMLError } from 'yaml';
import type { Json } from '../../base/json.js';
import { lineEndsIn, MAX_DEPTH, type Progress, type SourceText } from '../source-text.js';
import { YamlValues } from './yaml-values.js';

/** These errors of the library quote the text around them, which may be a secret. */
const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: 'this string has an unknown escape. Write a backslash as \\\\, or use single quotes',
  BAD_DIRECTIVE: 'this directive is not known. Put a value that starts with "%" in quotes',
  BAD_SCALAR_START: 'a value that starts with this character must be in quotes',
  TAG_RESOLVE_FAILED: 'this tag has no meaning in JSON. Remove it, or put a value that starts with "!" in quotes',
  BAD_COLLECTION_TYPE: 'this tag does not fit its value. Remove it',
  BLOCK_AS_IMPLICIT_KEY: 'expected one key on a line. Check the indentation, and put a value that holds ": " in quotes',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value", with a space after the colon',
};

const TOKENS_A_STEP = 2000;
/** Progress is told in JSON's values, and a token takes the memory of about two. */
const VALUES_A_TOKEN = 2;

/** YAML 1.2 with merge keys. A document that holds nothing, as after a last `---`, is left out. */
export async function parseYaml(source: SourceText, progress?: Progress, maxTokens = Infinity): Promise<Json[]> {
  // The library's own check for repeated keys is quadratic, and does not name the key.
  const composer = new Composer({ schema: 'core', resolveKnownTags: false, merge: false, uniqueKeys: false });
  const { stream, weight } = await tokens(source, progress, maxTokens);
  const values = new YamlValues(source);
  const documents: Json[] = [];
  for (const { contents, errors, warnings } of composer.compose(stream, true, source.text.length)) {
    const error =
      errors.find((each) => !isBuildPlaceholder(each, source)) ?? warnings.find(({ code }) => code in CAUSES);
    if (error) throw source.syntaxError(error.pos[0], `${causeOf(error)}.`);
    await progress?.(weight);
    const empty = contents === null || (isScalar(contents) && contents.value === null && !contents.source);
    if (!empty) documents.push(values.ofDocument(contents));
    await progress?.(weight);
  }
  return documents;
}

/** Stops at a limit while lexing, before the later steps can overflow the stack or the heap. */
async function tokens(
  source: SourceText,
  progress: Progress | undefined,
  maxTokens: number,
): Promise<{ stream: CST.Token[]; weight: number }> {
  const parser = new Parser();
  const stream: CST.Token[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(source.text)) {
    const before = count;
    count += weightOf(lexeme);
    if (count > maxTokens) {
      throw source.problem(parser.offset, `this is past the limit of ${maxTokens} YAML tokens. Use JSON.`, 'too_large');
    }
    if (Math.floor(count / TOKENS_A_STEP) > Math.floor(before / TOKENS_A_STEP))
      await progress?.(count * VALUES_A_TOKEN);
    stream.push(...parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH + 2) throw source.tooDeep(parser.offset);
  }
  return { stream: [...stream, ...parser.end()], weight: count * VALUES_A_TOKEN };
}

/** In tokens. The library builds a string line by line, and one in double quotes a character at a time. */
function weightOf(lexeme: string): number {
  if (lexeme.length === 1) return 1;
  return 1 + lineEndsIn(lexeme) + (lexeme.startsWith('"') ? Math.floor(lexeme.length / 8) : 0);
}

/** Maven fills in `@project.version@` before the app reads the file, so the app never met the error. */
function isBuildPlaceholder({ code, pos: [offset] }: YAMLError, source: SourceText): boolean {
  return source.isImported && code === 'BAD_SCALAR_START' && /^@[^@\s]+@/.test(source.text.slice(offset, offset + 200));
}

function causeOf({ code, message }: YAMLError): string {
  const plain = code === 'UNEXPECTED_TOKEN' ? message.replace(/: .*/s, '') : message;
  return CAUSES[code] ?? plain.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase());
}
