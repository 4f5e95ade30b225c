/**
 * Overwrites a text in the bytes of a journal entry. Other entries point into this one by offset, so every line keeps
 * its length: the text gives way to as many asterisks as it has bytes in JSON.
 */
import type { ErasedPlace } from '../../api/erase.js';
import type { Area } from '../../areas/area.js';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { mapPaced, type Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import {
  DESCRIPTION_IN_ROW,
  damaged,
  decodeLine,
  type Header,
  hintOf,
  type Index,
  markedErased,
} from '../journal/entry.js';

/** The fields of an area that name areas or keys. A blotted `unset` would show the inherited value that it hid. */
const NAMES = ['area', 'extend', 'unset'];

export interface Blotted {
  /** Absent if the text is in no value, description or message. */
  entry: { bytes: Buffer; hint: string } | undefined;
  places: ErasedPlace[];
  /** The text is also where it cannot be overwritten: in a key, a name, a number or the entry's own syntax. */
  remains: boolean;
}

export class Blot {
  readonly #text: string;
  /** As `JSON.stringify` writes it, which is how every line of an entry is made. */
  readonly #written: string;
  readonly #asterisks: string;

  constructor(text: string) {
    this.#text = text;
    this.#written = JSON.stringify(text).slice(1, -1);
    this.#asterisks = '*'.repeat(Buffer.byteLength(this.#written));
  }

  /** A quick test, of an entry or of a blob in any form. */
  mayBeIn(bytes: Uint8Array): boolean {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return buffer.includes(this.#written) || buffer.includes(this.#text) || buffer.includes(this.#text, 0, 'utf16le');
  }

  /** The paths of the string values that hold the text, in an area's definition. */
  pathsIn(area: JsonObject): string[] {
    const paths: string[] = [];
    if (JSON.stringify(area).includes(this.#written)) this.#area(area, (path) => paths.push(path));
    return paths;
  }

  /** A definition as it is once the text has been overwritten. */
  area(area: Area): Area {
    if (!JSON.stringify(area).includes(this.#written)) return area;
    return this.#area(area as unknown as JsonObject, () => {}) as unknown as Area;
  }

  async entry(revision: number, bytes: Uint8Array, pause: Pause): Promise<Blotted> {
    const [prelude = '', ...lines] = new TextDecoder().decode(bytes).split('\n');
    const last = lines.length - 2;
    const places: ErasedPlace[] = [];
    const blotted = await mapPaced(lines, pause, (line, at) => {
      if (!line.includes(this.#written)) return line;
      const value = decodeLine<Json>(line, revision);
      if (Array.isArray(value)) return JSON.stringify(this.#rows(value as Index['recent']));
      const { area } = value as { area: string };
      if (at < last)
        return JSON.stringify(this.#area(value as JsonObject, (path) => places.push({ revision, area, path })));
      const header = value as unknown as Header;
      if (header.message.includes(this.#text)) places.push({ revision });
      const index = { ...header.index, recent: this.#rows(header.index.recent) };
      return JSON.stringify({ ...header, message: this.#string(header.message), index });
    });
    const remains = blotted.some((line) => line.includes(this.#written));
    if (blotted.every((line, at) => line === lines[at])) return { entry: undefined, places, remains };
    const entry = Buffer.from([markedErased(prelude, revision), ...blotted].join('\n'));
    if (entry.length !== bytes.length) throw damaged(revision);
    const hint = hintOf(decodeLine<Header>(blotted[last] ?? '', revision).index);
    return { entry: { bytes: entry, hint }, places, remains };
  }

  #area(area: JsonObject, found: (path: string) => void): JsonObject {
    const within = (value: Json, path: (string | number)[]): Json => {
      if (typeof value === 'string' && value.includes(this.#text)) found(toPointer(path));
      if (typeof value === 'string') return this.#string(value);
      if (Array.isArray(value)) return value.map((item, at) => within(item, [...path, at]));
      if (!isObject(value)) return value;
      const child = ([key, each]: [string, Json]): [string, Json] => [
        key,
        path.length === 0 && NAMES.includes(key) ? each : within(each, [...path, key]),
      ];
      return Object.fromEntries(Object.entries(value).map(child));
    };
    return within(area, []) as JsonObject;
  }

  #rows(rows: Index['recent']): unknown[][] {
    const field = (value: unknown, at: number): unknown =>
      at === DESCRIPTION_IN_ROW && typeof value === 'string' ? this.#string(value) : value;
    return rows.map((row) => row.map(field));
  }

  /** A text with asterisks of its own can come about again where it was overwritten. */
  #string(value: string): string {
    let blotted = value;
    while (blotted.includes(this.#text)) blotted = blotted.replaceAll(this.#text, this.#asterisks);
    return blotted;
  }
}
