import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Warning } from '../api/types.js';
import type { Area } from '../areas/area.js';
import { FLAGS_PATH, isInFlag } from '../areas/flags/list.js';
import { fromPointer, toPointer } from '../base/pointer.js';
import { type AreaFile, parseAreaFile, readAreaFiles } from '../formats/area-files/read-areas.js';
import type { Warn } from '../formats/source-text.js';
import type { ContextWith } from './command.js';
import { type Fault, Faults, faultsOf } from './output/faults.js';

export interface ReadAreas {
  areas: Area[];
  /** For each value that the parser had to choose a meaning for. */
  warnings: Warning[];
  /** Throws a refusal again, with the file and line of each of its causes. */
  locate(error: unknown): Promise<never>;
}

/** The areas in a file, a folder or standard input (`-`). */
export async function readAreas(context: ContextWith<'encoding'>, path: string): Promise<ReadAreas> {
  const { io, terminal, flags } = context;
  // Notes on values wait for the plan, so that they stand right above its question.
  const warn: Warn = (message, path) => void (path || terminal.warn(message));
  const files =
    path === '-'
      ? [await parseAreaFile(await buffer(io.stdin), 'standard input', warn, flags.encoding)]
      : await readAreaFiles({ path: resolve(io.cwd, path), label: path }, warn, flags.encoding);
  const warnings = (await Promise.all(files.filter(({ notes }) => notes.length > 0).map(warningsOf))).flat();
  return {
    areas: files.flatMap(({ areas }) => areas),
    warnings,
    async locate(error) {
      // A number that was kept as text may be just why a schema refuses it.
      for (const { message } of warnings) terminal.warn(message);
      throw new Faults(await Promise.all(faultsOf(error).map((fault) => located(fault, files))), error);
    },
  };
}

async function warningsOf(file: AreaFile): Promise<Warning[]> {
  const { areaAt } = await import('../formats/area-files/area-source.js');
  return file.notes.map(({ message, path }) => {
    const found = areaAt(file, path, Number(/^, line (\d+)/.exec(message.slice(file.label.length))?.[1]));
    const keys = found?.path ?? [];
    const pointer = toPointer(keys[0] === 'config' ? keys.slice(1) : keys);
    return { code: 'ambiguous_value', area: found?.area ?? '', path: pointer, message };
  });
}

async function located(fault: Fault, files: AreaFile[]): Promise<Fault> {
  const { from, path } = fault;
  const file = files.find(({ areas }) => areas.some(({ area }) => area === from));
  if (!file || from === undefined || path === undefined) return fault;
  const { lineOf } = await import('../formats/area-files/area-source.js');
  const isFlag = isInFlag(path) && file.areas.some(({ area, flags }) => area === from && flags);
  const keys = isFlag ? ['flags', ...fromPointer(path.slice(FLAGS_PATH.length))] : ['config', ...fromPointer(path)];
  return { ...fault, file: file.label, line: lineOf(file, from, keys) };
}
