/** When a document of a Spring file applies. */
import type { JsonObject } from '../../base/json.js';
import type { Condition } from '../../formats/spring/conditions.js';
import { type Property, propertiesOf } from './config.js';

export interface Activation {
  /** `unknown` if it is not a condition on profiles alone, or cannot be read. */
  condition: Condition | 'always' | 'unknown';
  /** True if it has the spelling from before Spring Boot 2.4, when a profile's document ranked with its profile. */
  isLegacy: boolean;
  /** The document without its condition. */
  properties: Property[];
}

const LEGACY = /^spring\.profiles(?:\[\d+\])?$/i;
const ON_PROFILE = /^spring\.config\.activate\.on[-_]?profile(?:\[\d+\])?$/i;
const CONDITION = /^spring\.config\.activate\./i;

/** No area's name has room for more, and each `&` can double the alternatives. */
const MOST_ALTERNATIVES = 64;
const MOST_TOKENS = 200;

export function activationOf(document: JsonObject): Activation {
  const all = propertiesOf(document);
  const isCondition = ({ name }: Property): boolean => LEGACY.test(name) || CONDITION.test(name);
  const conditions = all.filter(isCondition);
  const expressions = conditions
    .flatMap(({ value }) => [value].flat())
    .flatMap((value) => String(value ?? '').split(','))
    .filter((text) => text.trim() !== '');
  const isOnProfiles = conditions.every(({ name }) => LEGACY.test(name) || ON_PROFILE.test(name));
  return {
    condition: !isOnProfiles ? 'unknown' : expressions.length === 0 ? 'always' : anyOf(expressions),
    isLegacy: conditions.some(({ name }) => LEGACY.test(name)),
    properties: all.filter((property) => !isCondition(property)),
  };
}

/** The profiles of a condition that is only a list of them. */
export function plainProfiles(condition: Condition): string[] | undefined {
  const isPlain = condition.every((terms) => terms.length === 1 && terms[0]?.active);
  return isPlain ? [...new Set(condition.flat().map(({ profile }) => profile))] : undefined;
}

function anyOf(expressions: string[]): Condition | 'unknown' {
  const parts = expressions.map(parseExpression);
  return parts.every((part) => part !== undefined) ? parts.flat() : 'unknown';
}

/** Spring's grammar: `!`, brackets, and either `&` or `|` on each level. */
function parseExpression(text: string): Condition | undefined {
  const tokens = text
    .split(/([!&|()])/)
    .map((token) => token.trim())
    .filter(Boolean);
  const operand = (active: boolean): Condition | undefined => {
    const token = tokens.shift();
    if (token === '!') return operand(!active);
    if (token !== '(') return token === undefined || /[&|)]/.test(token) ? undefined : [[{ profile: token, active }]];
    const inner = chain(active);
    return tokens.shift() === ')' ? inner : undefined;
  };
  const chain = (active: boolean): Condition | undefined => {
    let left = operand(active);
    const operator = tokens[0];
    while (left && (operator === '&' || operator === '|') && tokens[0] === operator) {
      tokens.shift();
      const right = operand(active);
      if (!right || left.length * right.length > MOST_ALTERNATIVES) return undefined;
      // Under a negation, "and" and "or" change places.
      const isBoth = (operator === '&') === active;
      left = isBoth ? left.flatMap((terms) => right.map((more) => [...terms, ...more])) : [...left, ...right];
    }
    return left;
  };
  const condition = tokens.length > MOST_TOKENS ? undefined : chain(true);
  return tokens.length === 0 ? condition : undefined;
}
