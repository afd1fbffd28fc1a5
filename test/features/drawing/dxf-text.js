/** DXF text from lists of group codes and values. */

export const record = (type, ...groups) => ['0', type, ...groups].join('\n');

export const point = (code, [x, y, z = 0]) => [code, x, code + 10, y, code + 20, z];

const section = (name, records) => [record('SECTION', 2, name), ...records, record('ENDSEC')];

export const block = (name, base, ...entities) =>
  [record('BLOCK', 2, name, 70, 0, ...point(10, base)), ...entities, record('ENDBLK')].join('\n');

/** `layers` are `[name, colour]`, where a negative colour switches the layer off. */
export function dxfOf(entities, { blocks = [], layers = [], header = [] } = {}) {
  const table = layers.map(([name, colour]) => record('LAYER', 2, name, 70, 0, 62, colour));
  const tables = [record('TABLE', 2, 'LAYER', 70, layers.length), ...table, record('ENDTAB')];
  const parts = [
    ...section('HEADER', header),
    ...section('TABLES', tables),
    ...section('BLOCKS', blocks),
    ...section('ENTITIES', entities),
  ];
  return `${[...parts, record('EOF')].join('\n')}\n`;
}
