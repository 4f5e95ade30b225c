/**
 * Since Spring Boot 2.4 a document ranks where it stands in its file, while a profile's area ranks above every file that
 * has no profile. This finds the keys for which that matters.
 */
import { groupBy } from '../../base/group-by.js';
import type { Term } from '../../formats/spring/conditions.js';
import { relaxedName, SpringOverlay, springKey } from '../../formats/spring/overlay.js';
import { listKeys } from '../importer.js';
import type { Property } from './config.js';
import { type Document, SHARED } from './documents.js';

/** Takes documents lowest first. Drops the properties that never apply, and marks those that must stay in place. */
export function keepSpringsOrder(documents: Document[], note: (text: string) => void): void {
  const settersOf = new Map<string, { document: Document; values: string }[]>();
  const above: Document[] = [];
  for (const document of documents.toReversed()) {
    if (document.condition !== 'always' && !document.isLegacy) document.properties = unhidden(document, above);
    above.unshift(document);
    const byOrder: string[] = [];
    for (const [key, group] of groupBy(document.properties, ({ name }) => springKey(name))) {
      const values = JSON.stringify(group.map(({ name, value }) => [relaxedName(name), value]));
      const setters = settersOf.get(key) ?? [];
      settersOf.set(key, [...setters, { document, values }]);
      if (!document.profiles || document.isLegacy) continue;
      const rivals = setters.filter((other) => other.values !== values).map((other) => other.document);
      const outcomes = rivals.map((rival) => outcome(document, document.profiles ?? [], rival, key));
      if (outcomes.includes('wins wrongly')) document.inPlace.add(key);
      else if (outcomes.includes('depends')) byOrder.push(...group.map(({ name }) => name));
    }
    if (byOrder.length === 0) continue;
    note(
      `${document.label}: another profile also sets ${listKeys(byOrder)}. If both are active, Spring lets that one win, so name it later in /spring's list.`,
    );
  }
}

/** Without what a later document of the same files sets on no condition. */
function unhidden({ over, properties }: Document, above: Document[]): Property[] {
  const overlay = new SpringOverlay<Property>().lay(properties);
  for (const other of above) if (other.over === over && other.condition === 'always') overlay.lay(other.properties);
  const left = new Set(overlay.properties());
  return properties.filter((property) => left.has(property));
}

/** What would happen to a key in the areas of `profiles`, given a rival that comes later in Spring's order. */
function outcome(
  { over }: Document,
  profiles: string[],
  rival: Document,
  key: string,
): 'right' | 'wins wrongly' | 'depends' {
  const { fileProfile } = rival;
  const owner = fileProfile === undefined ? rival.over : rival.over.slice(0, -fileProfile.length - 1);
  if (over !== SHARED && owner !== SHARED && owner !== over) return 'right';
  const { condition } = rival;
  const rulesOut = (terms: Term[]): boolean =>
    profiles.every((own) => terms.some(({ profile, active }) => !active && profile === own));
  if (condition !== 'always' && condition.every(rulesOut)) return 'right';
  if (fileProfile === undefined && (!rival.profiles || rival.inPlace.has(key))) return 'wins wrongly';
  const theirs = rival.profiles ?? [fileProfile];
  const isShared = profiles.some((profile) => theirs.includes(profile));
  if (owner === SHARED && over !== SHARED && isShared) return 'wins wrongly';
  // `order-service.yml` beside `order.yml` may be an app of its own, and not a profile.
  if (over === SHARED && owner !== SHARED && fileProfile !== undefined && !isShared) return 'wins wrongly';
  // `default` is active only when no other profile is.
  const canMeet = (profile: string): boolean => profile !== 'default' && theirs.some((other) => other !== 'default');
  return profiles.some((profile) => !theirs.includes(profile) && canMeet(profile)) ? 'depends' : 'right';
}
