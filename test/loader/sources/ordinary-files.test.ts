import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import dotenv from 'dotenv';
import { describe, expect, test, vi } from 'vitest';
import { file, folder, loadConfig } from '../../../src/index.js';
import { workspace } from '../workspace.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');

describe.each([
  ['file', (name, options) => file(`d/${name}`, options)],
  ['folder', (_, options) => folder('d', options)],
])("an app's own file, through %s()", (_, source) => {
  const read = async (name: string, content, options = {}) => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { value } = await loadConfig([source(name, options)], { cwd: workspace({ [`d/${name}`]: content }) });
    return { value, warnings: warn.mock.calls.map(([text]) => text) };
  };

  test.each([
    ['a.properties', latin1('city=Köln'), { city: 'Köln' }, /a\.properties.*ISO-8859-1/],
    ['a.env', 'MODE=a\nMODE=b', { MODE: 'b' }, /a\.env, line 2.*MODE/],
    ['a.env', 'K=v#note', { K: 'v#note' }, /a\.env, line 1.*dotenv/],
  ])('is read with a process warning (case %#)', async (name, content, value, warning) => {
    expect(await read(name, content)).toEqual({ value, warnings: [expect.stringMatching(warning)] });
  });

  test.each([
    ['a.env', 'J="{"a":"b"}"', dotenv.parse('J="{"a":"b"}"')],
    ['a.env', 'DIR="C:\\data\\"', dotenv.parse('DIR="C:\\data\\"')],
    ['a.json5', "{ port: 80, host: 'h' }", { port: 80, host: 'h' }],
    ['a.ini', '[db]\nskip-lookup', { db: { 'skip-lookup': true } }],
    ['a.ini', 'a=1\n  [db] ; note\n  b=2', { a: '1', db: { b: '2' } }],
    ['a.ini', 'a=1\n db:host=2\n $v=3\n me@host = 4\n c:', { a: '1', 'db:host': '2', $v: '3', 'me@host': '4', c: '' }],
    ['a.ini', 'urls = a\n  https://example.org/?q=1', { urls: 'a\nhttps://example.org/?q=1' }],
    ['a.ini', 'deps =\n    a>=1\n    b==2', { deps: expect.stringMatching(/^\n?a>=1\nb==2$/) }],
  ])('is read as its own tools read it (case %#)', async (name, content, value) => {
    expect((await read(name, content)).value).toEqual(value);
  });

  test.each([
    ['a.json', latin1('{"price":"5 \x80"}'), { encoding: 'windows-1252' }, '5 €'],
    ['a.yml', latin1('price: \x89\x7e'), { encoding: 'shift_jis' }, '円'],
    ['a.ini', latin1('{"price":"z\xb3"}'), { encoding: 'iso-8859-2', format: JSON }, 'zł'],
  ])('in a code page is refused, and read once that is named (case %#)', async (name, content, options, price) => {
    await expect(read(name, content, { format: options.format })).rejects.toThrow('"encoding"');
    expect(await read(name, content, options)).toEqual({ value: { price }, warnings: [] });
  });

  test('with an unknown encoding is refused', async () => {
    await expect(read('a.json', '{}', { encoding: 'ansi' })).rejects.toThrow('"ansi" is not a known encoding');
  });
});

test('a file in a code page is saved as UTF-8, and reads back the same', async () => {
  const cwd = workspace({ 'a.json': latin1('{"city":"Köln"}') });
  const config = await loadConfig([file('a.json', { encoding: 'windows-1252' })], { cwd, log: () => {} });
  await config.set('other', 'Łódź').save();
  await config.reload();
  const expected = { city: 'Köln', other: 'Łódź' };
  expect([config.value, JSON.parse(readFileSync(join(cwd, 'a.json'), 'utf8'))]).toEqual([expected, expected]);
});
