/** Lays the documents of Spring's files into the areas that `/spring` overlays. */
import type { JsonObject } from '../../base/json.js';
import { conditionalName } from '../../formats/spring/conditions.js';
import { SpringOverlay, springKey } from '../../formats/spring/overlay.js';
import { type Importer, listKeys } from '../importer.js';
import { configOf, type Property } from './config.js';
import { documentsOf, profileOf, SHARED, type SpringFile } from './documents.js';
import { keepSpringsOrder } from './order.js';

/**
 * A profile's area extends nothing. If `shop-b` extended `shop`, then for the profiles `a,b` the values of `shop` would
 * hide those of `shop-a`. The Spring route overlays the areas in Spring's own order instead.
 */
export function addSpringAreas(importer: Importer, files: SpringFile[], parents = importer.options.extend): void {
  const documents = documentsOf(importer, files);
  keepSpringsOrder(documents, importer.options.note);

  const areas = new Map<
    string,
    { label: string; overlay: SpringOverlay<Property>; configs: (JsonObject | undefined)[] }
  >();
  const lay = (name: string, label: string, properties: Property[], whole?: JsonObject): void => {
    const area = areas.get(name) ?? { label, overlay: new SpringOverlay(), configs: [] };
    area.overlay.lay(properties);
    if (whole || properties.length > 0) area.configs.push(whole);
    areas.set(name, area);
  };
  for (const { file, name } of files) lay(name, file.label, []);
  for (const document of documents) {
    const { over, file, label, condition, profiles, properties, inPlace } = document;
    if (condition === 'always') {
      lay(over, file, properties, document.config);
      continue;
    }
    const stays = (property: Property): boolean => !profiles || inPlace.has(springKey(property.name));
    for (const profile of profiles ?? [])
      lay(
        `${over}-${profile}`,
        file,
        properties.filter((each) => !stays(each)),
      );
    const staying = properties.filter(stays);
    if (staying.length === 0) continue;
    const name = conditionalName({ ...document, condition });
    lay(name, file, staying);
    const keys = listKeys(staying.map((property) => property.name));
    importer.options.note(
      `${label}: ${name} holds ${keys}. /spring lays it just over ${over} when that condition holds.`,
    );
  }

  // Only the lowest layer takes the parent, or the parent's values would hide those of `application`.
  const appAreas = files.filter((each) => !profileOf(each, files)).map(({ name }) => name);
  const lowest = areas.has(SHARED) ? [SHARED] : files.length === 1 ? files.map(({ name }) => name) : appAreas;
  for (const [name, { label, overlay, configs }] of areas) {
    const config = (configs.length === 1 && configs[0]) || configOf(overlay.properties());
    importer.add(label, name, config, lowest.includes(name) ? parents : []);
  }
  if ([...areas.keys()].some((name) => !appAreas.includes(name))) {
    importer.options.note(
      "A profile's area holds only that profile's values. /spring/APP/PROFILE overlays the areas as Spring does.",
    );
  }
}
