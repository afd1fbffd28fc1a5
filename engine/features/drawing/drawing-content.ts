/** A drawing in a scene: its style, its draping, and how it is drawn and picked. */
import type { Box, Vec3 } from '../../base/box.ts';
import { transformPoint } from '../../base/matrices.ts';
import type { FileContent, FileLayerHost } from '../../opening/file-type.ts';
import type { LayerPass } from '../../scene/layer.ts';
import { changedStyle } from './check-style.ts';
import { Draper } from './draper.ts';
import type { Drawing, DrawingLine, DrawingStyle } from './drawing.ts';
import { LabelRenderer } from './label-renderer.ts';
import { LineRenderer } from './line-renderer.ts';
import { PathKind } from './model/paths.ts';
import type { PathGroup, Paths, PathShapes } from './model/paths.ts';
import { pickPath } from './model/pick-path.ts';
import { simplify } from './model/simplify.ts';
import type { ShownShapes } from './worker/tasks.ts';

const STYLE_VERSION = 1;
/** A moving frame looks at no more labels than this, so that it stays quick. */
const MOVING_LABELS = 20_000;

export class DrawingContent implements FileContent, Drawing {
  readonly #host: FileLayerHost;
  readonly #paths: Omit<Paths, keyof PathShapes>;
  readonly #draper: Draper;
  readonly #lines = new LineRenderer();
  readonly #labels = new LabelRenderer();
  #style: DrawingStyle;
  #shownGroups: readonly PathGroup[] = [];
  #labelledPaths: number[] = [];

  constructor(host: FileLayerHost, paths: Omit<Paths, keyof PathShapes>, flat: ShownShapes) {
    this.#host = host;
    this.#paths = paths;
    this.#draper = new Draper(host, flat, { kinds: paths.kinds, colours: paths.colours });
    const hasHeights = flat.bounds.min[2] !== 0 || flat.bounds.max[2] !== 0;
    const hiddenGroups = paths.groups.filter(({ hidden }) => hidden).map(({ name }) => name);
    const heights = hasHeights ? 'own' : 'lowest';
    this.#style = { heights, labels: true, width: 2, colour: 'own', hiddenGroups };
    const saved = (host.saved ?? { version: STYLE_VERSION }) as Partial<DrawingStyle> & {
      version?: number;
    };
    try {
      if (saved.version !== STYLE_VERSION) throw new Error('They are of another version.');
      this.#restyle(saved);
    } catch (error) {
      host.layer.warn(`its saved settings are not used: ${(error as Error).message}`);
      this.#restyle({});
    }
  }

  get built(): Promise<void> {
    return this.#draper.idle();
  }

  get bounds(): Box {
    return this.#draper.shapes.bounds;
  }

  get groups(): string[] {
    return this.#paths.groups.map(({ name }) => name);
  }

  get lineCount(): number {
    return this.#paths.kinds.length;
  }

  get style(): DrawingStyle {
    return this.#style;
  }

  setStyle(change: Partial<DrawingStyle>): void {
    this.#restyle(change);
    this.#host.changed();
  }

  line(index: number, maxCorners = 1000): DrawingLine {
    if (!(Number.isInteger(index) && index >= 0 && index < this.lineCount))
      throw new RangeError(`${this.#host.layer.name} has no line ${index}.`);
    if (!(maxCorners >= 3)) throw new RangeError('A line must be allowed at least three corners.');
    const { positions, starts } = this.#draper.shapes;
    const { kinds, labels, groups } = this.#paths;
    const all = Array.from({ length: starts[index + 1] - starts[index] }, (_, vertex) => {
      const at = 3 * (starts[index] + vertex);
      return transformPoint(this.#host.layer.derived.matrix, [
        ...positions.subarray(at, at + 3),
      ] as Vec3);
    });
    const closed = kinds[index] === PathKind.RING;
    const { corners, deviation } = simplify(all, maxCorners + Number(closed));
    const group = groups.find(({ endPath }) => index < endPath)!.name;
    return {
      name: labels[index],
      group,
      closed,
      corners: closed ? corners.slice(0, -1) : corners,
      deviation,
    };
  }

  draw(pass: LayerPass): void {
    const { gpu } = this.#host.core.stage.resources;
    const { shapes } = this.#draper;
    const { width, colour: text } = this.#style;
    const colour = text.startsWith('#') ? parseInt(text.slice(1), 16) : undefined;
    const labelled = pass.moving
      ? this.#labelledPaths.slice(0, MOVING_LABELS)
      : this.#labelledPaths;
    this.#lines.draw(gpu, pass, shapes, this.#shownGroups, { width, colour });
    this.#labels.draw(gpu, pass, shapes, this.#paths, labelled, colour);
  }

  pick(hit: { position: Vec3; direction: Vec3 }): ReturnType<NonNullable<FileContent['pick']>> {
    const found = pickPath(this.#draper.shapes, this.#shownGroups, hit.position, hit.direction);
    return found && { position: found.position, attributes: { line: found.path } };
  }

  save(): unknown {
    return { version: STYLE_VERSION, ...this.#style };
  }

  dispose(): void {
    this.#draper.dispose();
    this.#lines.release();
    this.#labels.release();
  }

  #restyle(change: Partial<DrawingStyle>): void {
    const style = (this.#style = changedStyle(this.#style, change));
    const { groups, labels } = this.#paths;
    const hidden = new Set(style.hiddenGroups);
    this.#shownGroups = groups.filter(({ name }) => !hidden.has(name));
    this.#labelledPaths = [];
    for (const { firstPath, endPath } of style.labels ? this.#shownGroups : []) {
      for (let path = firstPath; path < endPath; path++)
        if (labels[path]) this.#labelledPaths.push(path);
    }
    this.#draper.follow(style.heights);
  }
}
