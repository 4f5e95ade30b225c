/** An area that `/spring` serves on a condition carries it in its name: `shop-doc3.on.eu.and.not.test`. */

export interface Term {
  profile: string;
  active: boolean;
}

/** It holds if all the terms of any one of its lists do. */
export type Condition = Term[][];

export interface ConditionalArea {
  /** The area that it lies just above. */
  over: string;
  /** Of two over one area, the one with the higher number wins. */
  number: number;
  condition: Condition;
}

export function conditionalName({ over, number, condition }: ConditionalArea): string {
  const word = ({ profile, active }: Term): string => (active ? profile : `not.${profile}`);
  return `${over}-doc${number}.on.${condition.map((terms) => terms.map(word).join('.and.')).join('.or.')}`;
}

export function parseConditionalName(name: string): ConditionalArea | undefined {
  const [, over, number, text] = /^(.+)-doc(\d+)\.on\.(.+)$/.exec(name) ?? [];
  if (over === undefined || text === undefined) return undefined;
  const term = (word: string): Term => ({ profile: word.replace(/^not\./, ''), active: !word.startsWith('not.') });
  return { over, number: Number(number), condition: text.split('.or.').map((part) => part.split('.and.').map(term)) };
}

export function holds(condition: Condition, profiles: readonly string[]): boolean {
  return condition.some((terms) => terms.every(({ profile, active }) => profiles.includes(profile) === active));
}
