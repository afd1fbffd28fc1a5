import { lasFile } from './las-file.js';

/** The floor and the ceiling of each storey of `buildingPoints`. */
export const STOREYS = [
  [0, 2.7],
  [3, 5.5],
  [5.8, 9],
];

/** A house of 8 by 6 m on a grid of 0.2 m. Each storey has walls and a large table. */
export function buildingPoints() {
  const points = [];
  for (const [floor, ceiling] of STOREYS) {
    for (let i = 0; i <= 40; i++) {
      for (let j = 0; j <= 30; j++) {
        const heights = [floor, ceiling];
        if (i > 5 && i < 25 && j > 5 && j < 25) heights.push(floor + 0.8);
        if (i % 40 === 0 || j % 30 === 0)
          for (let z = floor + 0.1; z < ceiling - 0.05; z += 0.1) heights.push(z);
        for (const z of heights) points.push({ x: i / 5, y: j / 5, z });
      }
    }
  }
  return points;
}

export const buildingFile = () => lasFile(buildingPoints());
