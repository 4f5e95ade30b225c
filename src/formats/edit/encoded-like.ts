/** With the line ends, byte-order mark and encoding that the file had, so that git shows only what changed. */
export function encodedLike(original: Uint8Array, text: string): Uint8Array {
  const [first, second] = original;
  const encoding = first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  const old = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const whole =
    (old.startsWith('\ufeff') ? '\ufeff' : '') + (old.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  const bytes = Buffer.from(whole, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
