/** Whether a key's name says that its value is a secret. */

/** Every name below has one of these, and most keys have none. */
const STEMS = /pass|pw|ps[wk]|wort|contras|senha|secret|token|key|credential|auth|salt|pepper|pat|sas/i;
/** How a name ends, with nothing between its words. Whatever such a key holds is a secret. */
const SURE =
  /(?:passw(?:or)?ds?|passphrases?|passcode|ps?wd|(?:pass|kenn)wort|motdepasse|contrase[nñ]a|(?:require|store|key)pass|secret|token|secretkeybase|(?:api|access|secret|private|account|signing|encryption|decryption|master|subscription|licen[cs]e|shared|auth|storage|hmac|jwt)keys?)$/;
/** Last words that are secrets only as whole words, unlike the ends of `bypass` and `compat`. */
const SURE_WORDS = new Set(['pass', 'pw', 'psk', 'senha']);
/** These often hold a name or a mode, so the value has to look generated. */
const LIKELY = /(?:keys?|secrets|tokens|credentials?|auth|authorization|salt|pepper|\bpat|\bsas)$/;
/** So does a value in a section such as `secrets: {stripe: …}`. */
const COLLECTION = /(?:secrets|passwords|tokens|api[_-]?keys)$/i;

/** Keys that are public or name something, and tokens that belong to a text or a list. */
const HARMLESS =
  /(?:(?:public|publishable|pub|site|partition|row|sort|cache|routing|foreign|idempotency|instrumentation|project|host|kms|object|ssh|existingsecret)keys?|(?:existing|pull|tls)secrets?|(?:publickey|page|continuation|cancellation|bos|eos|pad|unk|sep|cls|mask|start|end|stop)token|oldpwd|(?:proxy|fastcgi|first|second|single|multi|render)pass)$/;
/** First words that make a name a switch or an action, as in `showPassword`. */
const VERBS =
  /^(?:is|has|use|show|hide|allow|enable|disable|forgot|reset|change|enter|invalid|missing|wrong|max|min|num) (?:api )?\S+$/;
/** Words that may follow a secret's name without changing what it holds: its form, its stage, or whose it is. */
const TRAILING =
  /(?: (?:v?\d+|v|value|base64|b64|hex|pem|plain|raw|prod|production|staging|dev|test|qa|uat|live|local|old|new|previous|current|primary|secondary|backup|replica|admin|root|master|ro|rw|read ?only|read ?write|reader|writer|db))+$/;
/** Words that make the name that of a setting about a secret, as in `passwordMinLength` and `tokenUrl`. */
const ABOUT =
  /\b(?:id|name|username|version|hash|hasher|hashing|digest|integrity|ref|arn|url|uri|endpoint|host|port|path|file|filename|dir|directory|folder|location|env|var|header|param|parameter|field|column|table|claim|cookie|prefix|suffix|pattern|regex|format|type|kind|mode|method|scheme|schema|algorithm|alg|encoder|encoding|encryption|encrypted|secure|provider|source|store|storage|manager|vault|class|strategy|policy|rule|strength|complexity|length|len|size|min|max|minimum|maximum|count|limit|attempt|round|iteration|ttl|lifetime|lifespan|age|expiry|expire|expiration|timeout|duration|interval|validity|rotation|second|minute|hour|day|at|issuer|audience|scope|tenant|region|namespace|enabled|required|require|reset|change|label|title|description|text|message|hint|placeholder|prompt|error|subject|template|charset|char|character|kdf|thumbprint|guid)s?\b/;
/** Those of them that may also say whose password it is, as in `passwords: {vault: …}`. */
const OWNERS = /^(?:store|storage|manager|vault|host|tenant)$/;
/** How many words of any other kind may follow, as in `apiKeyGoogleMaps`. */
const MOST_FOLLOWING = 3;

/** What stands where a secret would, and is none. */
const STAND_INS = [
  /^(?:true|false|yes|no|on|off|null|none|nil|undefined|auto|default|required|optional|enabled|disabled|string|n\/a|read|write|todo|tbd|redacted)$/i,
  /^(?:[\s*•.…-]*|x{3,}|<[a-z _-]*>|\[[a-z _-]*\]|\$\([a-z]+(?: .*)?)$/i,
  // Encrypted, or the place where the secret is kept.
  /^(?:\{cipher\}|ENC[([]|@Microsoft\.|(?:env|file|classpath|vault|secretref|arn):)/i,
  // A duration, or a version.
  /^(?:\d{1,4} ?(?:ms|s|m|h|d)|[~^v]?\d{1,3}\.\d{1,3}\.\d{1,3})$/,
];
/** What is seldom a secret, but can be one: a request to fill it in, a variable, a path or a URL. */
const USUAL_STAND_INS = [
  /^(?:(?:your|replace|insert)[ _-]|<[^<>]*>$)/i,
  /^(?:\$[A-Z][A-Z_]*|%\w+%|__\w+__|@[\w.]+@|[A-Z_]+_(?:PASSWORD|SECRET|TOKEN|KEY))$/,
  /^(?:[.~]{0,2}\/[a-z_.-]+(?:\/|$)|[A-Za-z]:\\|[a-z][a-z\d+.-]*:\/\/)|\.(?:pem|key|pfx|p12|jks|json|txt)$/,
];
/** A label or a sentence, as a file of translations has under `password`. */
const PROSE = /^(?:Password:?|Secret|Token|[\p{Lu}\p{Lo}][\p{L}'’-]*[,.:]?(?: [\p{L}'’.,:!?()-]+)+)$/u;

/** Longer than any name or stand-in, so no pattern here is tried on more. */
const LONGEST = 200;

/**
 * With `sure`, any value is a secret. With `open`, as for `passwordOrders`, any may be. With `likely`, only one that
 * looks generated is.
 */
export type Hint = 'sure' | 'open' | 'likely';

/** A mask too many costs a click, and a warning too many can stop a pipeline. So what is `doubtful` is only masked. */
export type Verdict = 'secret' | 'doubtful';

/** `name` may be flat, and in any case: `DB_PASSWORD`, `spring.datasource.password`, `Jwt:SigningKey`. */
export function hintOf(name: string, parent = ''): Hint | undefined {
  if (!STEMS.test(`${parent.slice(-LONGEST)} ${name.slice(-LONGEST)}`)) return undefined;
  const own = wordsOf(name.slice(-LONGEST));
  // Alone these say little: `api: {key}` is `apiKey`, and `password: {value}` is `password`.
  if (parent && /^(?:key|value|\d+)$/.test(own)) return hintOf(`${parent}.${own}`);
  const words = own.replace(TRAILING, '');
  const joined = words.replaceAll(' ', '');
  if (HARMLESS.test(joined)) return undefined;
  if (endsSure(words)) return VERBS.test(words) ? 'likely' : 'sure';
  const isListed = COLLECTION.test(parent) && !/(?:id|name|version|hash|digest|integrity)$/.test(joined);
  const inside = hintInside(words) ?? (parent ? hintAfter(wordsOf(parent.slice(-LONGEST)), own) : undefined);
  return inside ?? (isListed || LIKELY.test(words) ? 'likely' : undefined);
}

/** Whether all that a key holds, at any depth, goes by its name. */
export function isCollection(name: string): boolean {
  return /(?:secrets|passwords)$/i.test(name.slice(-LONGEST));
}

function endsSure(words: string): boolean {
  return SURE.test(words.replaceAll(' ', '')) || SURE_WORDS.has(words.slice(words.lastIndexOf(' ') + 1));
}

function hintInside(words: string): Hint | undefined {
  for (let [end, count] = [words.lastIndexOf(' '), 1]; end > 0 && count <= MOST_FOLLOWING; count++) {
    const hint = hintAfter(words.slice(0, end), words.slice(end + 1));
    if (hint) return hint;
    end = words.lastIndexOf(' ', end - 1);
  }
  return undefined;
}

/** For a name in which `rest` follows what may be a secret's name. */
function hintAfter(first: string, rest: string): Hint | undefined {
  const joined = first.replaceAll(' ', '');
  if (!SURE.test(joined) && !joined.endsWith('secrets')) return undefined;
  if (HARMLESS.test(joined) || VERBS.test(first)) return undefined;
  if (ABOUT.test(rest)) return joined.endsWith('passwords') && OWNERS.test(rest) ? 'open' : undefined;
  // Such a section often names its secrets, as a Helm chart's does.
  if (joined.endsWith('secrets')) return 'open';
  return joined.endsWith('passwords') || ` ${rest}`.replace(TRAILING, '') === '' ? 'sure' : 'open';
}

function wordsOf(name: string): string {
  return name
    .replace(/([a-z])(?=[A-Z])|([A-Za-z])(?=\d+$)(?<!base|Base|BASE|\bb|_B)/g, '$1$2 ')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** Whether a key with this hint gives a secret away by holding `text`. */
export function verdictOn(hint: Hint | undefined, text: string): Verdict | undefined {
  if (!hint) return undefined;
  const start = text.slice(0, LONGEST).trim();
  const verdict = unlessStandIn(start);
  if (hint === 'likely') return verdict === 'secret' && looksGenerated(start) ? verdict : undefined;
  if (verdict !== 'secret') return verdict;
  if (hint === 'open') return looksGenerated(start) || looksChosen(start) ? 'secret' : 'doubtful';
  // A signing key is often a long phrase, but seldom one with a full stop.
  return PROSE.test(start) && (start.length < 32 || /[.:?]$/.test(start)) ? 'doubtful' : 'secret';
}

/** For a text that is in a secret's place. */
export function unlessStandIn(text: string): Verdict | undefined {
  const fits = (pattern: RegExp): boolean => pattern.test(text.slice(0, LONGEST));
  if (STAND_INS.some(fits)) return undefined;
  return USUAL_STAND_INS.some(fits) ? 'doubtful' : 'secret';
}

/** Letters and digits change places more often in a generated text than in a name such as `orders-v2-2024`. */
function looksGenerated(text: string): boolean {
  if (text.length < 16 || !/^[\w+/=~.-]+$/.test(text)) return false;
  return (text.match(/[A-Za-z](?=\d)|\d(?=[A-Za-z])/g)?.length ?? 0) >= 5;
}

/** As a password policy asks: one word of eight or more, with a digit, a small letter, and a capital or a sign. Not a pattern. */
function looksChosen(text: string): boolean {
  return [/^(?!\^)\S{8,}$/, /\d/, /[a-z]/, /[A-Z!#$%&*?@]/].every((part) => part.test(text));
}
