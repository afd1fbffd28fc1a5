/** Selections and edits on plain lists of points, with nothing of the engine in them. */

/** Anticlockwise about x (0), y (1) or z (2), through `about`. */
export function turned(position, axis, degrees, about) {
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  const [u, v] = [position[a] - about[a], position[b] - about[b]];
  return position.with(a, about[a] + u * cos - v * sin).with(b, about[b] + u * sin + v * cos);
}

/** Spheres, or a box that is turned about z only. */
export function isInside({ centres, radius, centre, size, rotation }, position) {
  const [x, y, z] = position;
  if (centres) {
    return centres.some(
      (own) => (x - own[0]) ** 2 + (y - own[1]) ** 2 + (z - own[2]) ** 2 <= radius ** 2,
    );
  }
  const upright = turned(position, 2, -rotation[2], centre);
  return upright.every((value, axis) => Math.abs(value - centre[axis]) <= size[axis] / 2);
}

/** A point is `{ id, position, classification }`; a dataset `{ visible, points }`. Neither changes. */
export class EditModel {
  #undone = [];
  #done = [];

  constructor(pointLists) {
    this.datasets = pointLists.map((points) => ({ visible: true, points }));
  }

  get selected() {
    const shown = this.datasets.filter(({ visible }) => visible);
    return shown.flatMap(({ points }) => points.filter((point) => point.selected));
  }

  #step(datasets) {
    this.#done.push(this.datasets);
    this.#undone = [];
    this.datasets = datasets;
  }

  /** `change` gives each point of a visible dataset anew, or nothing. */
  #changed(change, deselect = false) {
    return this.datasets.map(({ visible, points }) => {
      const own = visible ? points.map(change).filter(Boolean) : points;
      const plain = (point) => (point.selected ? { ...point, selected: false } : point);
      return { visible, points: deselect ? own.map(plain) : own };
    });
  }

  #edit(change) {
    this.#step(this.#changed((point) => (point.selected ? { ...point, ...change(point) } : point)));
  }

  #draw(shape, selected) {
    this.#step(
      this.#changed((own) => (isInside(shape, own.position) ? { ...own, selected } : own)),
    );
  }

  add(shape) {
    this.#draw(shape, true);
  }

  subtract(shape) {
    this.#draw(shape, false);
  }

  invert() {
    this.#step(this.#changed((point) => ({ ...point, selected: !point.selected })));
  }

  clear() {
    this.#step(this.#changed((point) => point, true));
  }

  deletePoints() {
    this.#step(this.#changed((point) => !point.selected && point, true));
  }

  classify(classification) {
    this.#edit(() => ({ classification }));
  }

  move({ by, turn: { axis, degrees, about } }) {
    const place = (own) => turned(own, axis.indexOf(1), degrees, about);
    this.#edit(({ position }) => ({ position: place(position).map((own, at) => own + by[at]) }));
  }

  split() {
    const points = this.selected.map((point) => ({ ...point, selected: false }));
    this.deletePoints();
    this.datasets = [...this.datasets, { visible: true, points }];
  }

  merge(target, source) {
    const [into, from] = [this.datasets[target], this.datasets[source]];
    const joined = { ...into, points: [...into.points, ...from.points] };
    this.#step(this.datasets.with(target, joined).with(source, { ...from, visible: false }));
  }

  /** Moved points go to the nearest millimetre, which is the grid of the scans. */
  apply(index) {
    const { visible, points } = this.datasets[index];
    const snap = (position) => position.map((value) => Math.round(1000 * value) / 1000);
    const snapped = points.map((point) => ({ ...point, position: snap(point.position) }));
    this.datasets = this.datasets.with(index, { visible, points: snapped });
  }

  undo() {
    if (this.#done.length === 0) return;
    this.#undone.push(this.datasets);
    this.datasets = this.#done.pop();
  }

  redo() {
    if (this.#undone.length === 0) return;
    this.#done.push(this.datasets);
    this.datasets = this.#undone.pop();
  }

  forgetHistory() {
    [this.#done, this.#undone] = [[], []];
  }
}
