import { describe, expect, test } from 'vitest';
import { formatOfFile, parseConfig, parseDocuments, parseValue } from '../../../src/formats/parse/parse.js';

const read = (format, text, warn?) => parseConfig(text, { format, source: 'f', warn });
const refusal = (format, text) =>
  read(format, text).then(
    () => expect.unreachable('the text was accepted'),
    (error) => error,
  );

describe('values', () => {
  test.each([
    ['json', '{"a": [1, /* x */], // y\n "b": {"c": "//,]",},}', { a: [1], b: { c: '//,]' } }],
    ['json', '{"a":[],"b":{},"n":8,"s":"8"}', { a: [], b: {}, n: 8, s: '8' }],
    ['json', '{"h":{"api.example.org":1}}', { h: { 'api.example.org': 1 } }],
    ['json', '{"a":9007199254740992,"b":6.02e23,"c":0.0}', { a: 2 ** 53, b: 6.02e23, c: 0 }],
    [
      'yaml',
      'level: OFF\ncountry: no\nday: 2026-01-02\nat: 12:30',
      { level: 'OFF', country: 'no', day: '2026-01-02', at: '12:30' },
    ],
    ['yaml', '%YAML 1.1\n---\ncountry: no', { country: 'no' }],
    ['yaml', 'a: &a {x: 1, y: 1}\nb: {<<: *a, y: 2}', { a: { x: 1, y: 1 }, b: { x: 1, y: 2 } }],
    ['yaml', 'b: {y: 2, <<: [{x: 1, y: 1}, {x: 3, z: 3}], "<<": 4}', { b: { x: 1, y: 2, z: 3, '<<': 4 } }],
    ['yaml', '1.10: a\n1.1: b\nnull: c\n404: d', { '1.10': 'a', 1.1: 'b', null: 'c', 404: 'd' }],
    ['yaml', 'a:\nb: ~\nc: !!float 2.10\nd: !!str 5', { a: null, b: null, c: 2.1, d: '5' }],
    ['yaml', 'text: |\r\n  one\r\n  two\r\n', { text: 'one\ntwo\n' }],
    ['yaml', '# nothing yet\n', {}],
    [
      'toml',
      'day = 2026-01-02\nat = 2026-01-02T03:04:05+01:00\n[[l]]\nn = 1',
      { day: '2026-01-02', at: '2026-01-02T03:04:05+01:00', l: [{ n: 1 }] },
    ],
    ['env', 'TINT=ab#cd\nexport A=1\nPEM="one\ntwo"', { TINT: 'ab#cd', A: '1', PEM: 'one\ntwo' }],
    ['env', 'A = b c # why\nB=\nC= # why\nD="#" # why\nE=#fff', { A: 'b c', B: '', C: '', D: '#', E: '#fff' }],
    [
      'env',
      String.raw`A="x\ny\"\$"` + String.raw`${'\n'}B='x\n$y'${'\n'}C=C:\new`,
      { A: 'x\ny"$', B: 'x\\n$y', C: 'C:\\new' },
    ],
    ['env', 'ID=9007199254740993\nZIP=007\nV=1.10', { ID: '9007199254740993', ZIP: '007', V: '1.10' }],
    ['env', 'A__B=1\nL__0=x\nL__1=y\nM__1=z\n__X__=2', { A: { B: '1' }, L: ['x', 'y'], M: { 1: 'z' }, __X__: '2' }],
    [
      'env',
      'J="{"a":"b"}"\nD="C:\\data\\"\nE="x"\nS=\'it\'s\'\nC: d',
      { J: '{"a":"b"}', D: 'C:\\data\\', E: 'x', S: "it's", C: 'd' },
    ],
    ['ini', '[db]\n  skip-lookup\n  quick # why\n  port = 1', { db: { 'skip-lookup': true, quick: true, port: '1' } }],
    ['ini', 'a = 1\n  b = 2\n  [c]\nd =\ne = 3', { a: '1', b: '2', c: { d: '', e: '3' } }],
    ['env', 'A=1\nA__B=2', { A: '1', A__B: '2' }],
    [
      'properties',
      'a b\nc:d\ne = f = g\nh\n! no\ni\\ j=\\u00e9\\t',
      { a: 'b', c: 'd', e: 'f = g', h: '', 'i j': 'é\t' },
    ],
    ['properties', 'l[0].n=1\nl[1].n=2\nm[a.b]=3', { l: [{ n: '1' }, { n: '2' }], m: { '[a.b]': '3' } }],
    ['properties', 'log.org=INFO\nlog.org.db=DEBUG', { log: { org: 'INFO', 'org.db': 'DEBUG' } }],
    ['properties', '# a comment \\\na=C:\\\\\nb=1\\\n#2', { a: 'C:\\', b: '1#2' }],
    [
      'ini',
      'top=1\n[a.b]\nurl: http://h/?x=1\nl[]=1\nl[]=" 2"\nc=x;y\nd=#fff',
      { top: '1', 'a.b': { url: 'http://h/?x=1', l: ['1', ' 2'], c: 'x;y', d: '#fff' } },
    ],
  ])('%s %j', async (format, text, expected) => {
    expect(await read(format, text)).toEqual(expected);
  });

  const PAIR = {
    json: (key, value) => `{"${key}": "${value}"}`,
    yaml: (key, value) => `${key}: ${value}`,
    toml: (key, value) => `${key} = "${value}"`,
    ini: (key, value) => `${key} = ${value}`,
    env: (key, value) => `${key}="${value}"`,
    properties: (key, value) => `${key}=${value}`,
  };

  test.each(Object.entries(PAIR))('%s expands no placeholder, and takes any key as data', async (format, pair) => {
    for (const key of ['__proto__', 'constructor', 'toString']) {
      const config = await read(format, pair(key, 'Hi ${user:name}'));
      expect(Object.entries(config)).toEqual([[key, 'Hi ${user:name}']]);
      expect(Object.getPrototypeOf(config)).toBe(Object.prototype);
    }
  });

  test.each([
    ['yaml', '<<: {__proto__: {x: "1"}}'],
    ['toml', '[__proto__]\nx = "1"'],
    ['ini', '[__proto__]\nx = 1'],
    ['properties', '__proto__.x=1'],
  ])('%s nests under __proto__ as under any key', async (format, text) => {
    expect(JSON.stringify(await read(format, text))).toBe('{"__proto__":{"x":"1"}}');
    expect({}.x).toBeUndefined();
  });
});

describe('what could be meant in two ways', () => {
  test.each([
    ['yaml', 'api: 2.10', '2.10'],
    ['yaml', 'api: 007', '007'],
    ['yaml', 'api: +4512345678', '+4512345678'],
    ['yaml', 'api: 1234e56', '1234e56'],
    ['yaml', 'api: 1.0', 1],
    ['yaml', 'api: 0x1F', 31],
    ['ini', 'api = a ; b', 'a'],
    ['ini', 'api = a\napi = b', 'b'],
    ['ini', 'api =\n    a>=1\n\n    # why\n    b==2', 'a>=1\nb==2'],
    ['ini', 'api = a>=1\n\tb==2\n\tc=3', 'a>=1\nb==2\nc=3'],
    ['env', 'api=a\nexport api=b', 'b'],
    ['env', 'api=v#note', 'v#note'],
    ['env', 'api="a', '"a'],
    ['env', 'api="a"b', '"a"b'],
    ['env', 'api="a\\\\b"', 'a\\b'],
    ['properties', 'api=a\napi b', 'b'],
    ['properties', 'api="a"', '"a"'],
    ['toml', 'api = 03:04:05.123456', '03:04:05.123'],
  ])('%s %j gives %j, and a warning that names the key', async (format, text, api) => {
    const warnings = [];
    expect(await read(format, text, (message) => warnings.push(message))).toEqual({ api });
    expect(warnings).toEqual([expect.stringMatching(/^f\b.*api"/)]);
  });

  test('plain numbers give no warning', async () => {
    const warn = (message) => expect.unreachable(message);
    expect(await read('yaml', 'a: [0, -3, 10, 2.5, 1.0e-7]', warn)).toEqual({ a: [0, -3, 10, 2.5, 1e-7] });
  });
});

describe('several documents', () => {
  const text = '---\na: {x: 1, y: 1}\nl: [1, 2]\n---\n# empty\n---\na: {y: 2}\nl: [3]\n---\n';

  test('of a config are laid over one another, the last on top', async () => {
    expect(await read('yaml', text)).toEqual({ a: { x: 1, y: 2 }, l: [3] });
    expect(await read('properties', 'a=1\nb=1\n#---\nb=2')).toEqual({ a: '1', b: '2' });
  });

  test('are refused where one value is needed', async () => {
    await expect(parseValue(text, { format: 'yaml', source: 'body' })).rejects.toThrow('body holds 2 documents');
    await expect(parseValue(' // ', { format: 'json', source: 'body' })).rejects.toThrow('body is empty');
  });

  test('must each hold keys', async () => {
    expect((await refusal('yaml', 'a: 1\n---\n- 1')).message).toMatch('f, document 2, holds a list');
  });
});

describe('refusals', () => {
  test.each([
    ['json', '{\n  "a": "hunter2"\n  "b": 1}', 3, 3, 'expected ","'],
    ['json', '{"a": hunter2}', 1, 7, 'expected a value'],
    ['json', "{'a': 'hunter2'}", 1, 2, 'straight double quote'],
    ['json', '{"a":\u00a0"hunter2"}', 1, 6, 'no-break'],
    ['json', '{"a": "C:\\hunter2"}', 1, 7, 'backslash'],
    ['json', '{"a": "hunter2"', 1, 16, 'expected "}"'],
    ['json', '{"a": 1}\n{"b": "hunter2"}', 2, 1, 'expected the end'],
    ['yaml', 'a:\n\tb: hunter2', 2, 1, 'tabs'],
    ['yaml', 'a:\n\u00a0\u00a0b: hunter2', 2, 1, 'no-break'],
    ['yaml', 'a:\n  b:\u00a0hunter2', 2, 3, 'no-break'],
    ['yaml', 'a:\u00a0hunter2\nb: 1', 1, 1, 'no-break'],
    ['toml', 'a =\u00a0"hunter2"', 1, 4, 'no-break'],
    ['json', '{"a": NaN}', 1, 7, 'finite'],
    ['json', '{"a": -Infinity}', 1, 7, 'finite'],
    ['json', '```json\n{}\n```', 1, 1, 'Markdown'],
    ['yaml', '```yaml\na: 1\n```', 1, 1, 'Markdown'],
    ['env', 'A=1\n<<<<<<< HEAD\nB=hunter2', 2, 1, 'merge conflict'],
    ['yaml', 'a: "hunter2', 1, 12, 'closing'],
    ['yaml', 'a: hunter2: x', 1, 4, 'in quotes'],
    ['yaml', 'a: !hunter2', 1, 4, 'tag'],
    ['yaml', 'a: *hunter2', 1, 4, 'no anchor'],
    ['yaml', 'a: @hunter2', 1, 4, 'in quotes'],
    ['yaml', 'a: |hunter2', 1, 5, 'block scalar'],
    ['yaml', 'a: "\\Uhunter2 "', 1, 5, 'escape'],
    ['yaml', 'a: {{hunter2}}', 1, 5, 'expected text as a key'],
    ['yaml', 'a: &a [*a]', 1, 8, 'its own anchor'],
    ['yaml', 'a: {<<: hunter2}', 1, 5, 'expected a mapping'],
    ['toml', 'a = 1\nb = hunter2', 2, 5, 'invalid value'],
    ['env', 'A=1\nhunter2', 2, 1, 'expected NAME=value'],
    ['ini', '[a\nb=hunter2', 1, 1, '"]"'],
    ['ini', '[a]\n  my hunter2', 2, 3, 'expected "key = value"'],
    ['properties', 'a=1\nb=C:\\users\\hunter2', 2, 1, 'hex digits'],
  ])('%s %j gives the place and the cause, and no value', async (format, text, line, column, cause) => {
    const error = await refusal(format, text);
    expect(error).toMatchObject({ code: 'invalid_syntax', fields: { source: 'f', line, column } });
    expect(error.message).toContain(`f, line ${line}, column ${column}: `);
    expect(error.message).toContain(cause);
    expect(error.message).not.toContain('hunter');
  });

  test.each([
    ['json', '{"a": {"port": 1,\n"p\\u006frt": 2}}'],
    ['yaml', 'port: 1\n"port": 2'],
    ['toml', 'port = 1\nport = 2'],
    ['ini', 'port = 1\nport = 2'],
    ['env', 'port=1\nexport port=2'],
    ['properties', 'port=1\nport 2'],
  ])('%s with a key twice names the key and the line', async (format, text) => {
    await expect(parseValue(text, { format, source: 'f' })).rejects.toThrow(
      /^f, line 2, column 1: the key "port" is given twice/,
    );
  });

  test.each([
    ['json', '{"a": [9007199254740993]}', '2^53'],
    ['json', '{"a": [-9007199254740993.0]}', '2^53'],
    ['json', '{"a": [123456789012345678901234567890]}', '2^53'],
    ['json', '{"a": [1e18]}', '2^53'],
    ['json', '{"a": [1e999]}', 'finite'],
    ['json', '{"a": [1e-999]}', 'too small'],
    ['yaml', 'a: [9007199254740993]', '2^53'],
    ['yaml', 'a: [0xFFFFFFFFFFFFFFFF]', '2^53'],
    ['yaml', 'a: [.nan]', 'finite'],
    ['toml', 'a = [9007199254740993]', '2^53'],
    ['toml', 'a = [-inf]', 'finite'],
  ])('%s %j is refused with its path, not rounded', async (format, text, cause) => {
    const { message } = await refusal(format, text);
    expect(message).toContain('"/a/0"');
    expect(message).toContain(cause);
  });

  const chain = Array.from({ length: 100 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}]`).join('\n');
  test.each([
    ['json', '['.repeat(200_000)],
    ['yaml', '['.repeat(200_000)],
    ['yaml', '- '.repeat(200_000)],
    ['yaml', `k0: &k0 1\n${chain}`],
    ['toml', `a = ${'['.repeat(200_000)}`],
    ['toml', `${'a.'.repeat(20_000)}a = 1`],
    ['env', `${'a__'.repeat(20_000)}a=1`],
    ['properties', `${'a.'.repeat(20_000)}a=1`],
  ])('%s nested past the limit is too_deep (case %#)', async (format, text) => {
    expect((await refusal(format, text)).code).toBe('too_deep');
  });

  test.each(['json', 'yaml'])('%s takes the deepest config that an apply may hold', async (format) => {
    const text = `{"set": [{"config": ${'{"a": '.repeat(64)}1${'}'.repeat(64)}}]}`;
    expect(await parseDocuments(text, { format, source: 'f' })).toEqual([JSON.parse(text)]);
  });

  test('YAML aliases that would expand to gigabytes are too_large', async () => {
    const levels = Array.from({ length: 12 }, (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`);
    expect(await refusal('yaml', `k0: &k0 x\n${levels.join('\n')}`)).toMatchObject({ code: 'too_large' });
  });

  test('a YAML body with more tokens than memory allows is too_large', async () => {
    await expect(parseValue(`a: 1${'\n'.repeat(600_000)}`, { format: 'yaml', source: 'body' })).rejects.toMatchObject({
      code: 'too_large',
      message: expect.stringContaining('500000 YAML tokens'),
    });
  });

  test('a thousand small aliases are fine', async () => {
    const { list } = await read('yaml', `a: &a {x: 1}\nlist: [${'*a,'.repeat(1000)}]`);
    expect(list).toEqual(Array(1000).fill({ x: 1 }));
  });
});

test.each([
  ['a/b.JSON', 'json'],
  ['tsconfig.jsonc', 'json'],
  ['b.yml', 'yaml'],
  ['.env', 'env'],
  ['app\\.env.production', 'env'],
  ['prod.env', 'env'],
  ['.env.yaml', 'yaml'],
  ['.env.d/notes', undefined],
  ['README.md', undefined],
])('the format of %s is %s', (path, format) => {
  expect(formatOfFile(path)).toBe(format);
});
