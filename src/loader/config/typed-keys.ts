/** Types that make `get` know a config's keys. They are opt-in, since a `Config<T>` accepts any key. */
import type { DeepReadonly } from '../source.js';
import type { Config } from './config-types.js';

/** `concentrate types` gives its `Config` this key. */
type Mark = '~typedKeys';

/** As a function's `this`, it rules an overload out for any type without the mark: also `any`, and a type parameter. */
export type OnlyIfMarked<T> = Required<T> extends Record<Mark, unknown> ? unknown : never;

type Leaf = Date | RegExp | URL | string | number | boolean | bigint | ((...args: never[]) => unknown);
/** A type may hold itself, so keys are followed only this deep. Below that, any key is accepted. */
type Levels = [0, 0, 0, 0, 0, 0, 0, 0];

type Children<T> = T extends readonly (infer Item)[] ? { [index: number]: Item | undefined } : T;
type Names<T> = Exclude<keyof T & (string | number), Mark>;

type Paths<T, Between extends string, Left = Levels> = unknown extends T
  ? string
  : T extends Leaf | null | undefined
    ? never
    : Left extends [0, ...infer Rest]
      ? PathsIn<Children<T>, Between, Rest>
      : string;

type PathsIn<T, Between extends string, Left> = T extends unknown
  ? { [K in keyof T]-?: K extends Names<T> ? `${K}` | `${K}${Between}${Paths<T[K], Between, Left>}` : never }[keyof T]
  : never;

/** Every key of a `T`: with dots, with colons, and as a pointer. */
export type KeyOf<T> = Paths<T, '.'> | Paths<T, ':'> | `/${Paths<T, '/'>}`;

/** The keys that are named, apart from those that an index signature allows. */
type Named<T> = keyof { [K in keyof T as string extends K ? never : K]: 0 };

type Child<T, Name extends string> =
  Name extends Named<T>
    ? T[Name & keyof T]
    : Name extends `${infer Index extends number}`
      ? T[Index & keyof T]
      : string extends keyof T
        ? T[string & keyof T] | undefined
        : undefined;

/** As at run time, a name that has the separator in it is tried last. `Head` is what has been passed of such a name. */
type At<T, Key extends string, Between extends string, Head extends string = ''> = unknown extends T
  ? unknown
  : T extends Leaf | null | undefined
    ? undefined
    : Key extends `${infer Name}${Between}${infer Rest}`
      ? At<Step<T, Head, Name>, Rest, Between> extends infer Found
        ? [Found, Between] extends [undefined, '.' | ':']
          ? At<T, Rest, Between, `${Head}${Name}${Between}`>
          : Found
        : never
      : Step<T, Head, Key>;

/** An index signature would take any misspelt path for one long name. */
type Step<T, Head extends string, Name extends string> = Head extends ''
  ? Child<Children<T>, Name>
  : `${Head}${Name}` extends Named<T>
    ? Child<T, `${Head}${Name}`>
    : undefined;

export type ValueAt<T, Key extends string> = Key extends `/${infer Pointer}`
  ? At<T, Pointer, '/'>
  : At<T, Key, Key extends `${string}:${string}` ? ':' : '.'>;

type Frozen<T> = unknown extends T ? unknown : DeepReadonly<T>;
/** A key that is only known when the program runs. */
type Computed<Key extends string> = (string extends Key ? Key : never) | readonly (string | number)[];

/** As a constraint on `Key`, `KeyOf` would make the compiler work out the type of every key, and give up on a large config. */
type Known<T, Key extends string> = Key & KeyOf<T> & ([ValueAt<T, Key>] extends [undefined] ? never : unknown);

/** A config whose `get` accepts only the keys of `T`, and gives each one's type. */
export interface TypedConfig<T> extends Config<T> {
  get<Key extends string>(key: Known<T, Key>): Frozen<ValueAt<T, Key>>;
  get<Key extends string, V>(key: Known<T, Key>, fallback: V): Exclude<Frozen<ValueAt<T, Key>>, undefined> | V;
  get<Key extends string>(key: Computed<Key>, fallback?: unknown): unknown;
}

/** The same config, with a `get` that knows the keys of its schema's output, or of its `T`. */
export function withTypedKeys<T>(config: Config<T>): TypedConfig<T> {
  return config as TypedConfig<T>;
}
