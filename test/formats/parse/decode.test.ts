import { describe, expect, test } from 'vitest';
import { decodeText } from '../../../src/formats/parse/decode.js';
import { parseConfig } from '../../../src/formats/parse/parse.js';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

const SAVED = {
  'as UTF-8': (text) => Buffer.from(text),
  'with a UTF-8 mark': (text) => Buffer.from(`\ufeff${text}`),
  'with two marks': (text) => Buffer.from(`\ufeff\ufeff${text}`),
  'with CRLF': (text) => Buffer.from(crlf(text)),
  'with CR CR LF': (text) => Buffer.from(crlf(crlf(text))),
  'with CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  "by PowerShell's >": (text) => utf16le(`\ufeff${crlf(text)}`),
  'as big-endian UTF-16': (text) => utf16le(`\ufeff${text}`).swap16(),
  'as UTF-16 with no mark': utf16le,
  'as big-endian UTF-16 with no mark': (text) => utf16le(text).swap16(),
  "with DOS's end-of-file mark": (text) => Buffer.from(`${text}\x1a`),
  'with no last line end': (text) => Buffer.from(text.trimEnd()),
};

const CLEAN = {
  json: '{\n  // where\n  "db": { "city": "Zürich 🏔", "port": "1" }\n}\n',
  yaml: '# where\ndb:\n  city: Zürich 🏔\n  port: "1"\n',
  toml: '# where\n[db]\ncity = "Zürich 🏔"\nport = "1"\n',
  ini: '; where\n[db]\ncity = Zürich 🏔\nport = 1\n',
  env: '# where\ndb__city=Zürich 🏔\ndb__port=1\n',
  properties: '# where\ndb.city=Zürich \\\n  🏔\ndb.port=1\n',
};

describe.each(Object.entries(CLEAN))('%s', (format, text) => {
  test.each(Object.entries(SAVED))('saved %s reads as the clean file', async (_, save) => {
    expect(await parseConfig(save(text), { format, source: 'f' })).toEqual({ db: { city: 'Zürich 🏔', port: '1' } });
  });
});

test('Windows-1252 is named, with the place of the first bad byte', () => {
  const bytes = Buffer.concat([Buffer.from('a: é\nb: caf'), Buffer.from([0xe9]), Buffer.from('\n')]);
  expect(() => decodeText(bytes, 'app.yml')).toThrow(/^app\.yml, line 2, column 7: .*not valid UTF-8.*Windows-1252/);
});

test('a replacement character that is really in the file is kept', () => {
  expect(decodeText(Buffer.from('a\ufffd'), 'f')).toBe('a\ufffd');
});

test.each([
  ['UTF-8 cut inside a character', Buffer.from('aé').subarray(0, 2), /not valid UTF-8/],
  ['UTF-16 cut inside a character', utf16le('\ufeffab').subarray(0, 5), /UTF-16 but is cut short/],
  ['UTF-16 with half a surrogate pair', utf16le('\ufeffa\ud800b'), /UTF-16 but is cut short or damaged/],
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /UTF-32/],
  ['UTF-32 with no mark', Buffer.from([0, 0, 0, 0x61]), /UTF-32/],
  ['UTF-16 appended to UTF-8', Buffer.concat([Buffer.from('A=1\n'), utf16le('B=2\n')]), /line 2, column 2: .*mixes/],
])('%s is refused by name', (_, bytes, message) => {
  expect(() => decodeText(bytes, 'f')).toThrow(message);
});

describe('a code page', () => {
  const read = async (format, bytes, encoding?) => {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    return { ...(await parseConfig(Buffer.from(bytes, 'latin1'), { format, source: 'f', encoding, warn })), warnings };
  };

  test('is ISO-8859-1 in a properties file that is not UTF-8', async () => {
    expect(await read('properties', 'city=K\xf6ln\x80')).toEqual({
      city: 'Köln\x80',
      warnings: [expect.stringContaining('ISO-8859-1')],
    });
  });

  test.each([
    ['windows-1252', 'K\xf6ln \x80', 'Köln €'],
    ['cp1251', '\xcc\xe8\xf0', 'Мир'],
    ['Shift_JIS', '\x95\x5c', '表'],
  ])('is read when it is named %s', async (encoding, bytes, a) => {
    for (const format of ['env', 'ini', 'properties']) {
      expect(await read(format, `a=${bytes}`, encoding)).toEqual({ a, warnings: [] });
    }
  });

  test('does not garble a file that is UTF-8', async () => {
    expect(await read('env', 'a=K\xc3\xb6ln', 'latin1')).toEqual({ a: 'Köln', warnings: [expect.any(String)] });
  });

  test.each([
    [undefined, /--encoding, or with "encoding" in the loader/],
    ['ansi', /"ansi" is not a known encoding/],
    ['shift_jis', /not valid shift_jis/],
  ])('named %s is refused with the mend', async (encoding, message) => {
    await expect(read('env', 'a=\x95', encoding)).rejects.toThrow(message);
  });
});
