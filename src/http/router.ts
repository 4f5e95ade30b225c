import { Problem } from '../base/problem.js';

export interface Routed {
  route: string;
  methods: readonly string[];
}

export interface Match<T> {
  target: T;
  params: Record<string, string>;
}

interface Template {
  /** The first character of the paths that match, after the slash. It spares most routes their pattern. */
  initial: string | undefined;
  pattern: RegExp;
  names: string[];
}

/** The path of a URL that is whole or begins at its path. */
export function pathOf(url: string): string {
  const start = url.startsWith('/') ? 0 : url.indexOf('/', url.indexOf('//') + 2);
  const end = url.indexOf('?');
  return start < 0 ? '/' : url.slice(start, end < 0 ? undefined : end);
}

/** Matches Functions route templates (`{name}`, `{name?}`, `{*rest}`) in the order given, as the host does. */
export class Router<T extends Routed> {
  readonly #routes: ({ target: T } & Template)[];

  constructor(targets: readonly T[]) {
    this.#routes = targets.map((target) => ({ target, ...compile(target.route) }));
  }

  find(method: string, path: string): Match<T> | undefined {
    for (const { target, initial, pattern, names } of this.#routes) {
      if (initial !== undefined && initial !== path[1]) continue;
      const found = target.methods.includes(method) ? pattern.exec(path) : null;
      if (!found) continue;
      const params: Record<string, string> = {};
      for (const [index, name] of names.entries()) {
        const value = found[index + 1];
        if (value !== undefined) params[name] = decode(value);
      }
      return { target, params };
    }
    return undefined;
  }

  /** Whatever their methods. */
  targetsAt(path: string): T[] {
    return this.#routes.filter(({ pattern }) => pattern.test(path)).map(({ target }) => target);
  }
}

function compile(template: string): Template {
  const names: string[] = [];
  const parts = template
    .split('/')
    .filter(Boolean)
    .map((part) => {
      const [, rest, name, optional] = /^\{(\*?)(\w+)(\??)\}$/.exec(part) ?? [];
      if (name === undefined) return `/${part.replace(/\W/g, '\\$&')}`;
      names.push(name);
      return rest ? '(?:/(.*))?' : `(?:/([^/]+))${optional}`;
    });
  return { initial: /^\w/.exec(template)?.[0], pattern: new RegExp(`^${parts.join('')}/?$`), names };
}

function decode(segment: string): string {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment;
  } catch {
    throw new Problem('invalid_request', 'The path is not valid percent-encoded UTF-8. Encode the name again.');
  }
}
