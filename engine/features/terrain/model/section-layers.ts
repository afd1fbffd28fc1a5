/** The layers of a drawing of sections. */
export const LAYERS = {
  points: 'SECTION_POINTS',
  lines: 'SECTION_LINES',
  labels: 'SECTION_LABELS',
};
export const LAYER_COLOURS = { [LAYERS.points]: 8, [LAYERS.lines]: 7, [LAYERS.labels]: 3 };
