import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isObject, type JsonObject, setOwn } from '../../base/json.js';
import { messageOf } from '../../base/problem.js';
import { editJson } from '../../formats/edit/json.js';
import { decodeText } from '../../formats/parse/decode.js';
import { JsonTokens } from '../../formats/parse/json-tokens.js';
import { parseValue } from '../../formats/parse/parse.js';
import { SourceText } from '../../formats/source-text.js';
import { type BlobWrite, unavailable } from '../provider.js';
import { ifPresent } from './disk.js';
import type { Lock } from './lock.js';

const SAVE_MS = 250;

interface Content {
  text: string;
  areas: JsonObject;
  blank: boolean;
}

/** The file `{"<name>": {"config": …, "extend": …}}`, which people edit too. */
export class AreaMapFile {
  readonly #path: string;
  #last: { bytes: Buffer; content: Content } | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  get wasBlank(): boolean {
    return this.#last?.content.blank === true;
  }

  /** Differs after an edit. */
  async token(): Promise<string> {
    const stats = await ifPresent(stat(this.#path, { bigint: true }));
    return stats ? `${stats.ino}:${stats.size}:${stats.ctimeNs}` : 'absent';
  }

  /** A file that does not parse is an outage and not an empty store, so that no write replaces it. */
  async read(): Promise<Content> {
    const bytes = await this.#bytes();
    if (this.#last?.bytes.equals(bytes)) return this.#last.content;
    const source = basename(this.#path);
    try {
      const decoded = decodeText(bytes, source);
      const blank = decoded.trim() === '';
      const text = blank ? '{}\n' : decoded;
      const areas = await parseValue(text, { format: 'json', source });
      if (!isObject(areas)) throw new Error(`${source} must be an object with an area under each name.`);
      this.#last = { bytes, content: { text, areas, blank } };
      return this.#last.content;
    } catch (error) {
      throw unavailable(messageOf(error));
    }
  }

  async comments(): Promise<string> {
    const tokens = new JsonTokens(new SourceText((await this.read()).text, basename(this.#path)));
    const found: string[] = [];
    for (let token = tokens.next(); token !== 'end'; token = tokens.next()) {
      if (token === 'blank' && tokens.text.startsWith('/')) found.push(tokens.text);
    }
    return found.join('\n');
  }

  /** An editor empties or moves a file in order to save it, so one that has just gone gets a moment to come back. */
  async #bytes(): Promise<Buffer> {
    const read = async (): Promise<Buffer> => (await ifPresent(readFile(this.#path))) ?? Buffer.alloc(0);
    const bytes = await read();
    if (bytes.length > 0 || !this.#last?.bytes.length) return bytes;
    await sleep(SAVE_MS);
    return read();
  }

  async write({ text, areas }: Content, writes: readonly BlobWrite[], lock: Lock): Promise<void> {
    const next = { ...areas };
    for (const { name, content } of writes) {
      const value: JsonObject | undefined = content && JSON.parse(new TextDecoder().decode(content.bytes));
      delete value?.area;
      if (value) setOwn(next, name, value);
      else delete next[name];
    }
    await lock.replace(
      this.#path,
      isPlainJson(text) ? `${JSON.stringify(next, null, 2)}\n` : editJson(text, areas, next),
    );
  }
}

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
