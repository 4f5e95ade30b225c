import { dirname, extname } from 'node:path';
import { parseName } from '../../areas/names.js';
import { groupBy } from '../../base/group-by.js';
import type { JsonObject } from '../../base/json.js';
import type { FoundFile } from '../../base/node/find-files.js';
import { type Condition, conditionalName, parseConditionalName } from '../../formats/spring/conditions.js';
import { type Importer, listKeys, stemOf } from '../importer.js';
import { type Property, propertiesOf } from './config.js';
import { activationOf, plainProfiles } from './profiles.js';

export interface SpringFile {
  file: FoundFile;
  /** The name of the file's own area. */
  name: string;
  documents: JsonObject[];
}

export interface Document {
  /** The labels of its file, and of itself. */
  file: string;
  label: string;
  /** The area of its file, and its place among the documents of that area's files. */
  over: string;
  number: number;
  /** Set in a profile's own file. */
  fileProfile: string | undefined;
  condition: Condition | 'always';
  /** Set if it goes into the areas of these profiles. */
  profiles: string[] | undefined;
  /** The keys that stay just over its file's area all the same. */
  inPlace: Set<string>;
  isLegacy: boolean;
  properties: Property[];
  /** As it was written, if there was no condition to take out. */
  config: JsonObject | undefined;
}

export const SHARED = 'application';

/** Of two files with one stem, the later wins. */
export const EXTENSIONS = ['.yaml', '.yml', '.properties'];

/** What follows the name of the app, or of `application`, in a profile's file. */
export function profileOf({ file, name }: SpringFile, files: SpringFile[]): string | undefined {
  const [owner] = files
    .filter((other) => name.startsWith(`${other.name}-`))
    .sort((a, b) => b.name.length - a.name.length);
  return /^application-(.+)/.exec(stemOf(file))?.[1] ?? (owner && name.slice(owner.name.length + 1));
}

/** In Spring's order, lowest first: `application`, then the apps, then the profiles' files. */
export function documentsOf(importer: Importer, files: SpringFile[]): Document[] {
  const folders = files.map(({ file }) => dirname(file.path));
  const place = ({ file }: SpringFile): number =>
    folders.indexOf(dirname(file.path)) * EXTENSIONS.length + EXTENSIONS.indexOf(extname(file.path));
  const tier = (each: SpringFile): number => (profileOf(each, files) ? 2 : each.name === SHARED ? 0 : 1);
  const ordered = files.toSorted((a, b) => tier(a) - tier(b) || place(a) - place(b));
  return [...groupBy(ordered, ({ name }) => name)].flatMap(([over, group]) => {
    let number = 0;
    return group.flatMap((each) =>
      each.documents.flatMap((config, index): Document[] => {
        const file = each.file.label;
        const label = each.documents.length > 1 ? `${file}, document ${index + 1}` : file;
        const fileProfile = profileOf(each, files);
        const { condition: written, isLegacy, properties } = activationOf(config);
        number++;
        const condition = typeof written === 'object' && isImplied(written, fileProfile) ? 'always' : written;
        if (condition === 'unknown' || (condition !== 'always' && !fitsAName(over, number, condition))) {
          const keys = listKeys(properties.map(({ name }) => name));
          importer.skip({ label }, `no area's name can stand for its condition, so none has its ${keys}`);
          return [];
        }
        for (const text of remarks(properties)) importer.options.note(`${label}: ${text}`);
        const profiles = condition === 'always' || fileProfile ? undefined : plainProfiles(condition);
        const whole = propertiesOf(config).length === properties.length ? config : undefined;
        return [
          {
            file,
            label,
            over,
            number,
            fileProfile,
            condition,
            profiles,
            isLegacy,
            properties,
            config: whole,
            inPlace: new Set(),
          },
        ];
      }),
    );
  });
}

/** `on-profile: dev` in `application-dev.yml` says nothing new. */
function isImplied(condition: Condition, fileProfile: string | undefined): boolean {
  return condition.some((terms) => terms.every(({ profile, active }) => active && profile === fileProfile));
}

function fitsAName(over: string, number: number, condition: Condition): boolean {
  const name = conditionalName({ over: 'a', number, condition });
  const profiles = plainProfiles(condition);
  try {
    for (const suffix of profiles ?? [name]) parseName(`${'a'.repeat(over.length)}-${suffix}`);
  } catch {
    return false;
  }
  return profiles !== undefined || JSON.stringify(parseConditionalName(name)?.condition) === JSON.stringify(condition);
}

function* remarks(properties: Property[]): Generator<string> {
  const seen = new Set<string>();
  for (const { name, value } of properties) {
    if (/^spring\.config\.import(?:\[|$)/.test(name))
      yield `${name} is kept as a value; what it names is not imported.`;
    if (/^spring\.profiles\.(?:include|group)\b/.test(name)) {
      yield `${name} is kept as a value. /spring serves only the profiles that the client asks for.`;
    }
    if (/@[\w.-]+@/.test(JSON.stringify(value))) {
      yield `${name} keeps its @…@ as text. The build filled that in, so set the value here instead.`;
    }
    if (seen.has(name)) {
      yield `${name} is spelled in two ways. Spring takes the later; here both stay, which --format properties refuses.`;
    }
    seen.add(name);
  }
}
