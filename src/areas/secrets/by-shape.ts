/**
 * Finds the secrets that a text shows by its shape. The text may be hostile, so each pattern either has a bounded
 * length or starts only where a run of its characters does.
 */
import { type Hint, hintOf, unlessStandIn, type Verdict, verdictOn } from './by-name.js';

export interface Span {
  start: number;
  end: number;
  /** As a warning says it: "a private key". */
  kind: string;
  verdict: Verdict;
}

/** Stands for each character of a placeholder, which so keeps its place and can match nothing. */
const BLANK = '\0';
const PLACEHOLDER =
  /\$\{[^{}]*(?:\{[^{}]*\}[^{}]*)?\}|\$?\{\{[^{}]*\}\}|\$\([\w.:-]+(?: [^()]*)?\)|#\{[^{}]*\}#?|(?<![=\w])\{[a-z_.]+\}(?![;\w])/g;

/** The group is the secret. With a hint, it is one only if it would be under a key with that hint. */
const SHAPES: (readonly [kind: string, pattern: RegExp, hint?: Hint])[] = [
  ['a Concentrate key', /(?<![A-Za-z\d])(cnc_[\w-]{43})(?![\w-])/dg],
  // In a connection string for this service, it is the Id that lets the caller in.
  ['a connection string with a key', /(?:^|;)Id=(?:[^;:]{0,400}:)?([^;]{1,400});Secret=/dgi],
  [
    'a private key',
    /(-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,6}-----(?=(?:\s|\\[rn]){0,80}[\w+/])[\s\S]*?(?:-----END [A-Z\d ]{1,50}-----|$))/dg,
  ],
  // Digits after the colon are a port, and an "@" further on is then part of the path or the query.
  ['a URL with a password', /:\/\/[^\s:/?#["]{0,256}:(?![\d\0]+[/?,;])([^\s/"]{1,512})@(?!sha256:)/dg],
  ['a URL with a password', /:\/\/[^\s:/?#["@]{0,256}:(?![\d\0]+[/?,;])([^\s:@"]{1,512})@(?!sha256:)/dg],
  // The path of a database or a broker has no "@", unlike those of the web and of repositories. Its options may.
  [
    'a URL with a password',
    /(?<!https?|wss?|ssh|git|oci|docker):\/\/[^\s:/?#["@]{0,256}:(?!\0+[/?,;]|\d+[/?,;][^@]{0,512}=[^@=])((?:(?!:\/\/|\?\w{1,64}=)[^\s"]){1,512})@(?!sha256:)/dgi,
  ],
  ['a URL with a password', /:\/\/[^\s:/?#["@]{0,256}:(\d{6,64}[/?,;][^\s:@"]{0,512})@/dg],
  // Where other URLs have a user's name, these have the password or the token.
  ['a URL with a password', /\b(?:rediss?|valkeys?|nats)(?:[+-][a-z]{1,10})?:\/\/([^\s:?"]{1,512})@/dgi],
  ['a URL with a key', /https?:\/\/([\w-]{16,512})@(?![\w.-]{0,100}sentry)/dgi, 'likely'],
  // Oracle's user/password@database, alone only if the database is plainly one.
  [
    'a connection string with a password',
    /(?:jdbc:oracle:\w{1,10}:|\b(?:sqlplus|sqlldr|expdp|impdp) (?:-\w{1,10} )?)[^\s/@:]{1,128}\/("[^"]{1,512}"|\S{1,128})@/dgi,
  ],
  [
    'a connection string with a password',
    /(?<![^\s="'])\w[\w$#]{0,127}\/([^\s/]{1,512})@(?:\/\/|tcps?:\/\/|\(DESCRIPTION|[\w.-]{1,255}:\d{2,5}[/:]\w)/dgi,
  ],
  // Go's user:password@tcp(host)/database, and user:password@host with a port or a database but no scheme.
  [
    'a connection string with a password',
    /(?<![^\s="'/])[\w.@-]{1,128}:(?!\/\/)(\S{1,128})@(?:tcp[46]?|unix|cloudsql[\w-]{0,10})\(/dg,
  ],
  [
    'a connection string with a password',
    /(?<![^\s="'])(?!(?:mailto|sips?|xmpp|acct|npm|jdbc):)[\w.-]{1,128}:([^\s/]{1,128})@(?!sha256:)(?:[\w.\0-]{1,255}:[\d\0]{2}|[\w.\0-]{0,255}\/[\w\0])/dg,
  ],
  ['a SAS token', /(?<![a-z\d])sig=([\w%+/=-]{16,512})/dgi],
  ['a URL with a key', /[?&]code=([\w%+/=-]{40,512})/dg],
  ['a URL with a key', /hooks\.slack\.com\/services\/\w{1,20}\/\w{1,20}\/(\w{20,64})/dg],
  ['an access token', /(?<![\w-])(eyJ[\w-]{8,4096}\.eyJ[\w-]{8,16384}\.[\w-]{16,4096})/dg],
  [
    'an access token',
    /(?<![\w-])((?:gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_live_|sk-proj-|sk-ant-)[\w-]{20,256})/dg,
  ],
  [
    'an access token',
    /\b(?:Bearer|Basic) (?=[\w+/.~-]{0,64}(?:[\d=]|[a-z][A-Z]\w?[a-z][A-Z]))([\w+/.~=-]{12,16384})/dg,
  ],
  ['a client secret', /(?<![\w~.-])([\w~.-]{3}\dQ~[\w~.-]{31,34})(?![\w~.-])/dg],
];

/** A user's name seldom has a dot, so what is taken for the password is here more likely a port and a path. */
const HOST_AND_PORT = /^:\/\/(?:localhost|[\w-]+\.[\w.-]+):\d{1,5}[/?,;]/;

/** 64 bytes in base64. So is a SHA-512, which only a prefix or its key's name tells apart. */
const STORAGE_KEY = /(?<![\w+/-])([A-Za-z\d+/]{86}==)/dg;
const DIGEST = /sha-?512|hash|digest|checksum|integrity|signature|public/i;

/** `name=` in a connection string, a query or a command line, and `"name":` in JSON that is held as text. */
const FIELD = /(?<![\w.-])([\w.-]{1,100})(?: ?= ?|" ?: ?(?="))/g;
const QUOTED = /"((?:[^"\\]|\\.|""){0,4096})"|'((?:[^']|''){0,4096})'|\{((?:[^{}]|\}\}){0,4096})\}/dy;
const VALUE_ENDS = {
  query: /[&#\s"]/g,
  list: /,\s?\w{1,40}=|[\r\n]/g,
  fields: /[;\r\n]/g,
  command: /[;\s]/g,
  word: /\s/g,
};

export function withoutPlaceholders(text: string): string {
  return text.replace(PLACEHOLDER, (found) => BLANK.repeat(found.length));
}

/** True if placeholders are all that could be secret in a text that `withoutPlaceholders` gave. */
export function isPlaceholder(text: string): boolean {
  return text.includes(BLANK) && /^(?:Bearer|Basic)?[\0\s:./_$-]*$/.test(text);
}

/** In order, and apart from each other. `text` is from `withoutPlaceholders`, and `name` is its key. */
export function spansIn(text: string, name: string): Span[] {
  // Each shape has one of these, and most values have none.
  if (text.length < 20 && !/[=:@]/.test(text)) return [];
  const shapes: typeof SHAPES = DIGEST.test(name) ? SHAPES : [...SHAPES, ['a storage key', STORAGE_KEY] as const];
  const found: Span[] = [];
  for (const [kind, pattern, hint] of shapes) {
    for (const match of text.matchAll(pattern)) {
      const [start = 0, end = 0] = match.indices?.[1] ?? [];
      const secret = text.slice(start, end);
      const verdict = hint ? verdictOn(hint, secret) : unlessStandIn(secret);
      if (!verdict || isPlaceholder(secret)) continue;
      found.push({ start, end, kind, verdict: HOST_AND_PORT.test(match[0]) ? 'doubtful' : verdict });
    }
  }
  const spans: Span[] = [];
  for (const span of [...found, ...secretFields(text)].sort((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (!last || span.start > last.end) spans.push(span);
    else Object.assign(last, { end: Math.max(last.end, span.end) }, span.verdict === 'secret' && { verdict: 'secret' });
  }
  return spans;
}

function* secretFields(text: string): Generator<Span> {
  let from = 0;
  for (const { 0: field, 1: name = '', index } of text.matchAll(FIELD)) {
    const hint = index < from ? undefined : hintOf(name);
    if (!hint) continue;
    const [start, end] = valueAt(text, index + field.length, text.slice(Math.max(0, index - 2), index));
    const value = text.slice(start, end);
    from = end;
    const verdict = verdictOn(hint, value);
    if (verdict && !isPlaceholder(value)) yield { start, end, kind: 'a text with a password or a key', verdict };
  }
}

/** What comes `before` a field's name tells what separates the fields, and so where its value ends. */
function valueAt(text: string, start: number, before: string): [number, number] {
  QUOTED.lastIndex = start;
  const quoted = QUOTED.exec(text)?.indices?.slice(1).find(Boolean);
  if (quoted) return quoted;
  const isField = before === '' || /; ?$|\n$/.test(before);
  const style = /[?&]$/.test(before) ? 'query' : before.endsWith(',') ? 'list' : isField ? 'fields' : 'word';
  // What follows a placeholder and a space is the rest of a command.
  const ends = VALUE_ENDS[style === 'fields' && text[start] === BLANK ? 'command' : style];
  ends.lastIndex = start;
  return [start, ends.exec(text)?.index ?? text.length];
}
