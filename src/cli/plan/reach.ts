/** Sorts the areas that a change reaches by their environment, so that a reviewer sees how much of it is production. */
import { groupBy } from '../../base/group-by.js';
import { MOST_NAMES, nameLines } from '../output/name-list.js';
import { type Line, plural } from '../output/terminal.js';
import { type Node, nodeOf, type Plan } from './make-plan.js';

const PRODUCTION = ['prod', 'production', 'prd', 'live'];
const OTHERS = [
  '(?:pre|non)[-_. ]?prod(?:uction)?',
  'staging',
  'stage',
  'stg',
  'uat',
  'qa',
  'test',
  'dev',
  'development',
  'sandbox',
];
const ENVIRONMENT = new RegExp(`(?<=^|[-_. ])(?:${[...OTHERS, ...PRODUCTION].join('|')})(?=$|[-_. \\d])`, 'g');
const MOST_GROUPS = 6;
/** A list up to this long is read faster as it is. */
const FEW = 10;
const NAMES_IN_LARGE_GROUP = 5;

/** `label` is absent for the areas that are in no group. */
type Group = [label: string | undefined, areas: string[]];

export class Reach {
  readonly #nodes: Map<string, Node>;
  readonly #lines = new Map<string, string[]>();
  #widths: Map<string, number> | undefined;

  constructor({ nodes, changes }: Omit<Plan, 'result'>) {
    this.#nodes = new Map(nodes);
    for (const { area, after } of changes) {
      if (after) this.#nodes.set(area, nodeOf(after));
    }
  }

  /** Such as "5 served areas and 1 template: 3 prod, 2 dev". `show` wraps a label, which may be an area's name. */
  summary(areas: readonly string[], show?: (label: string) => string): string {
    const groups = this.#groupsOf(areas);
    const counts = groups.map((group) => headingOf(group, show));
    return this.#count(areas) + (groups[0]?.[0] ? `: ${counts.join(', ')}` : '');
  }

  lines(lead: string, areas: readonly string[]): Line[] {
    if (areas.length <= FEW) return nameLines(lead, areas, 'strong');
    const most = areas.length > MOST_NAMES ? NAMES_IN_LARGE_GROUP : MOST_NAMES;
    const groups = this.#groupsOf(areas);
    if (!groups[0]?.[0]) return nameLines(`${lead} ${this.#count(areas)}:`, groups[0]?.[1] ?? areas, 'strong');
    const indent = ' '.repeat(lead.search(/\S/) + 4);
    return [
      { text: `${lead} ${this.#count(areas)}`, tone: 'strong' },
      ...groups.flatMap((group) => nameLines(`${indent}${headingOf(group)}:`, group[1], undefined, most)),
    ];
  }

  #served(areas: Iterable<string>): string[] {
    return [...areas].filter((area) => !this.#nodes.get(area)?.template);
  }

  #count(areas: readonly string[]): string {
    const { length } = this.#served(areas);
    const templates = areas.length - length;
    return plural(length, 'served area') + (templates > 0 ? ` and ${plural(templates, 'template')}` : '');
  }

  /** Production first, and then the largest. */
  #groupsOf(areas: readonly string[]): Group[] {
    const all = groupBy(this.#served(areas), (area) => this.#environmentOf(area) ?? this.#familyOf(area));
    const rank = ([label, { length }]: Group): number => (PRODUCTION.includes(label ?? '') ? areas.length : 0) + length;
    const named = [...all].filter(([label]) => label).sort((a, b) => rank(b) - rank(a));
    const rest = [...(all.get(undefined) ?? []), ...named.splice(MOST_GROUPS).flatMap(([, names]) => names)];
    return rest.length > 0 ? [...named, [undefined, rest.sort()]] : named;
  }

  /** The nearest name that has one decides, and its last such word: `live-chat-dev` is dev, whatever it extends. */
  #environmentOf(area: string): string | undefined {
    for (const name of this.#lineOf(area)) {
      const word = name.toLowerCase().match(ENVIRONMENT)?.at(-1);
      if (word) return word;
    }
    return undefined;
  }

  /** Where environments have other names, they are likely the widest templates that areas combine with others. */
  #familyOf(area: string): string | undefined {
    this.#widths ??= this.#mixedIn();
    const widthOf = (name: string): number => this.#widths?.get(name) ?? 0;
    return this.#lineOf(area)
      .filter(widthOf)
      .sort((a, b) => widthOf(b) - widthOf(a))[0];
  }

  /** Each such template, with how many served areas descend from it. One that all of them do tells nothing. */
  #mixedIn(): Map<string, number> {
    const combined = new Set([...this.#nodes.values()].flatMap(({ parents }) => (parents.length > 1 ? parents : [])));
    const served = this.#served(this.#nodes.keys());
    const templates = served.flatMap((area) =>
      this.#lineOf(area).filter((name) => combined.has(name) && this.#nodes.get(name)?.template),
    );
    return new Map(
      [...groupBy(templates, (name) => name)].map(([name, { length }]) => [name, length < served.length ? length : 0]),
    );
  }

  /** The area and its ancestors, nearest first. */
  #lineOf(area: string): string[] {
    const known = this.#lines.get(area);
    if (known) return known;
    const line = new Set([area]);
    for (const name of line) for (const parent of this.#nodes.get(name)?.parents ?? []) line.add(parent);
    this.#lines.set(area, [...line]);
    return [...line];
  }
}

function headingOf([label, { length }]: Group, show = (text: string): string => text): string {
  return label ? `${length} ${show(label)}` : plural(length, 'other');
}
