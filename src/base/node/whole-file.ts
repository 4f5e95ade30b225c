/** Writes that another process sees whole or not at all. */
import { randomUUID } from 'node:crypto';
import { link, mkdir, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

type Content = string | Uint8Array;

export async function modeOf(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => undefined))?.mode;
}

/** Writes through a symbolic link. With no `mode`, the file keeps the one it has. `lastCheck` can throw to stop it. */
export async function replaceFile(
  path: string,
  content: Content,
  mode?: number,
  lastCheck?: () => Promise<void>,
): Promise<void> {
  const target = await targetOf(path);
  await viaDraft(target, content, mode ?? (await modeOf(target)), async (draft) => {
    await lastCheck?.();
    await rename(draft, target);
  });
}

/** Makes every replacement of this file that is under way, in any process, fail. */
export async function discardDrafts(path: string): Promise<void> {
  const target = await targetOf(path);
  const [folder, prefix] = [dirname(target), `.${basename(target)}.`];
  const isDraft = (name: string): boolean =>
    name.startsWith(prefix) && /^[\da-f-]{36}\.tmp$/.test(name.slice(prefix.length));
  for (const name of (await readdir(folder)).filter(isDraft)) await rm(join(folder, name), { force: true });
}

function targetOf(path: string): Promise<string> {
  return realpath(path).catch(() => path);
}

/** False if the file exists. */
export function createFile(path: string, content: Content, mode?: number): Promise<boolean> {
  return viaDraft(path, content, mode, (draft) =>
    link(draft, path).then(
      () => true,
      (error: NodeJS.ErrnoException) => (error.code === 'EEXIST' ? false : Promise.reject(error)),
    ),
  );
}

async function viaDraft<T>(
  path: string,
  content: Content,
  mode: number | undefined,
  publish: (draft: string) => Promise<T>,
): Promise<T> {
  const draft = join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
  await mkdir(dirname(path), { recursive: true });
  try {
    const file = await open(draft, 'wx', mode);
    try {
      // The umask narrows the mode that a file is opened with.
      if (mode !== undefined) await file.chmod(mode);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    return await publish(draft);
  } finally {
    await rm(draft, { force: true });
  }
}
