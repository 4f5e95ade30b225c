import { quote } from '../../base/problem.js';
import { ConfigError } from '../config-error.js';
import { defineSource, type LoadFunction, type Source, type SourceEntry } from '../source.js';
import { EDITS_NAME } from '../stack/ranking.js';

/** Makers of sources, by the name under which an entry asks for them. Each is given the entry's options. */
export type Registry = Record<string, (options: never) => Source | LoadFunction>;

export function toSource(entry: SourceEntry, registry: Registry = {}): Source {
  if (typeof entry === 'string') return toSource({ use: entry }, registry);
  if (typeof entry === 'function') return { name: entry.name || 'custom', load: entry };
  if (typeof entry === 'object' && entry !== null) {
    if ('use' in entry) {
      const { use, ...options } = entry;
      const make = Object.hasOwn(registry, use) ? registry[use] : undefined;
      if (!make) throw invalid(`No source is registered as ${quote(use)}. Add it to the "register" option.`);
      return copyOf(toSource(make(options as never)), { name: use, ...options });
    }
    if (typeof entry.load === 'function') return copyOf(entry, { name: entry.name || 'custom' });
  }
  throw invalid('A source is a function, or an object with "name" and "load". Wrap plain values in literal().');
}

/** A second `env` becomes `env#2`, so that a name always means one source. */
export function withFreeName(source: Source, taken: readonly string[]): Source {
  let name = source.name;
  for (let count = 2; name === EDITS_NAME || taken.includes(name); count++) name = `${source.name}#${count}`;
  return { ...source, name };
}

export function withFreeNames(sources: readonly Source[]): Source[] {
  const named: Source[] = [];
  for (const source of sources) {
    const taken = named.map(({ name }) => name);
    named.push(withFreeName(source, taken));
  }
  return named;
}

/** The methods stay bound to the original, which may be an instance of a class. */
function copyOf(source: Source, options: Partial<Source>): Source {
  const { block, readOnly, skipBroken, late } = source;
  const parts = { load: source.load.bind(source), save: source.save?.bind(source) };
  return defineSource(source.name, { block, readOnly, skipBroken, late, ...options }, parts);
}

function invalid(message: string): ConfigError {
  return new ConfigError('invalid_argument', message);
}
