import { extname } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import type { FoundFile } from '../../base/node/find-files.js';
import { type Layout, stemOf } from '../importer.js';
import { addSpringAreas } from './areas.js';
import { EXTENSIONS, type SpringFile } from './documents.js';

const APPLICATION = /^application(?=-|$)/;

export const spring: Layout = {
  isMarker: (fileName) => /^application(?:-.+)?\.(?:ya?ml|properties)$/.test(fileName),

  async read(importer, { files, name, byFileName }) {
    const read: SpringFile[] = [];
    for (const file of files) {
      const stem = stemOf(file);
      const isOwn = APPLICATION.test(stem);
      if (!isSpringFile(file)) importer.skip(file, 'it is not YAML or properties');
      else if (!byFileName && !isOwn && !isAnotherAppsFile(file)) importer.skip(file, 'it is not an application file');
      else {
        // After a hyphen, the stem would be taken for a profile.
        const renamed = isOwn ? stem.replace(APPLICATION, () => name) : `${name}.${stem}`;
        read.push({ file, name: byFileName ? stem : renamed, documents: await importer.documents(file, 'spring') });
      }
    }
    const apart = groupBy(read, ({ file }) => !byFileName && !APPLICATION.test(stemOf(file)));
    addSpringAreas(importer, apart.get(false) ?? []);
    addSpringAreas(importer, apart.get(true) ?? [], []);
    for (const { file, name: area } of apart.get(true) ?? []) {
      importer.options.note(
        `${file.label} becomes ${area}, which /spring/${name} leaves out. If the app loads that file, make ${name} extend it.`,
      );
    }
  },
};

export function isSpringFile({ path }: FoundFile): boolean {
  return EXTENSIONS.includes(extname(path));
}

/** False of the files that usually sit beside `application.yml` in one app's resources. */
export function isAnotherAppsFile(file: FoundFile): boolean {
  return isSpringFile(file) && !/^(?:application|bootstrap|messages|log4j2?|logging)(?:[-_]|$)/.test(stemOf(file));
}
