export const LINE_TOOL = 'drawing-line';
