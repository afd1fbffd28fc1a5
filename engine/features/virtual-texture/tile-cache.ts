/** Keeps the tiles that pictures want in a viewer's physical texture. All its layers share it. */
import { Emitter } from '../../base/emitter.ts';
import type { Core } from '../../core.ts';
import { TAIL } from './model/pyramid.ts';
import { PhysicalTexture } from './physical-texture.ts';
import type { VirtualImage } from './virtual-image.ts';

export interface WantedTile {
  readonly image: VirtualImage;
  readonly tile: number;
  /** How many levels it lies above the finest tile that is wanted under it. */
  readonly height: number;
}

/** The tiles that one layer wants for one picture. */
export interface Demand {
  readonly tiles: readonly WantedTile[];
  isCurrent(): boolean;
}

interface Slot {
  readonly image: VirtualImage;
  readonly tile: number;
  /** These are readings of `clock`. */
  readonly arrived: number;
  wanted: number;
}

/** The physical texture's share of the viewer's memory budget. */
const BUDGET_SHARE = 0.25;
const TILES_A_READ = 48;
/** A build holds a whole decoded image, so few run at once. */
const MOST_BUILDS = 3;

export class TileCache {
  /** Fires when a tile has arrived, an image has opened or failed, or the plan has changed. */
  readonly changed = new Emitter();
  /** Goes up with each such change. */
  clock = 0;
  readonly #core: Core;
  /** Every image, with the time at which it opened. */
  readonly #images = new Map<VirtualImage, number>();
  readonly #demands = new Set<Demand>();
  readonly #building = new Set<VirtualImage>();
  readonly #reading = new Set<VirtualImage>();
  #physical?: PhysicalTexture;
  #slots: (Slot | undefined)[] = [];
  /** As many of the wanted tiles as fit, coarsest first. */
  #plan = new Map<VirtualImage, Set<number>>();

  constructor(core: Core) {
    this.#core = core;
  }

  /** It starts empty again after a lost context. */
  get physical(): PhysicalTexture {
    const { gpu, memory } = this.#core.stage.resources;
    if (this.#physical?.gpu === gpu) return this.#physical;
    this.#slots.forEach((_, index) => this.#vacate(index));
    this.#slots = [];
    return (this.#physical = new PhysicalTexture(gpu, BUDGET_SHARE * memory.totalBytes('worker')));
  }

  /** Takes on images until `signal` aborts. */
  add(images: readonly VirtualImage[], signal: AbortSignal): void {
    for (const image of images) this.#images.set(image, 0);
    signal.addEventListener('abort', () => {
      for (const image of images) this.#images.delete(image);
      this.#slots.forEach(
        (slot, index) => slot?.image.owner.signal === signal && this.#vacate(index),
      );
      if (this.#images.size === 0) this.#physical?.release();
      this.#update();
    });
  }

  /** Notes that a demand is new or has changed. It is dropped once it is no longer current. */
  want(demand: Demand): void {
    this.#demands.add(demand);
    this.#update();
  }

  /** Whether all that can come for the demand has come. */
  isMet({ tiles }: Demand): boolean {
    return tiles.every(({ image, tile }) => !this.#isAwaited(image, tile));
  }

  /** Whether a picture that was drawn at `time` would look better now. */
  hasImproved({ tiles }: Demand, time: number): boolean {
    return tiles.some(
      ({ image, tile }) => (this.#slotOf(image, tile)?.arrived ?? this.#images.get(image)!) > time,
    );
  }

  #slotOf(image: VirtualImage, tile: number): Slot | undefined {
    const index = image.owner.table.slotOf(image.pageOf(tile));
    return index === undefined ? undefined : this.#slots[index];
  }

  #isAwaited(image: VirtualImage, tile: number): boolean {
    const planned = this.#plan.get(image)?.has(tile) ?? false;
    return planned && image.state !== 'failed' && !this.#slotOf(image, tile);
  }

  #vacate(index: number): void {
    const slot = this.#slots[index];
    slot?.image.owner.table.set(slot.image.pageOf(slot.tile), undefined);
    this.#slots[index] = undefined;
  }

  #update(): void {
    this.clock++;
    if (!this.#core.signal.aborted) {
      this.#makePlan();
      this.#startWork();
    }
    this.changed.emit();
  }

  /** If too much is wanted, the finest tiles are left out, so that all surfaces lose alike. */
  #makePlan(): void {
    for (const demand of this.#demands) if (!demand.isCurrent()) this.#demands.delete(demand);
    const wanted = [...this.#demands].flatMap(({ tiles }) => tiles);
    this.#plan = new Map();
    let room = this.physical.capacity;
    for (const { image, tile } of wanted.sort((a, b) => b.height - a.height)) {
      const tiles = this.#plan.get(image) ?? new Set<number>();
      if (tiles.has(tile)) continue;
      if (room-- === 0) break;
      this.#plan.set(image, tiles.add(tile));
      const slot = this.#slotOf(image, tile);
      // A coarser tile counts as wanted later, so that it outlasts those under it.
      if (slot) slot.wanted = this.clock + room / this.physical.capacity;
    }
  }

  #startWork(): void {
    const { workers } = this.#core.scene.pool;
    const mayBuild = (): boolean => this.#building.size < Math.min(MOST_BUILDS, workers / 2);
    const run = (busy: Set<VirtualImage>, image: VirtualImage, work: Promise<void>): void => {
      busy.add(image);
      void work.finally(() => {
        busy.delete(image);
        this.#update();
      });
    };
    // Images that are out of view are opened last, so that their colour is known when they appear.
    for (const image of new Set([...this.#plan.keys(), ...this.#images.keys()])) {
      if (this.#building.has(image) && image.state === 'closed') continue;
      const planned = [...(this.#plan.get(image) ?? [])];
      const awaited = planned.filter((tile) => this.#isAwaited(image, tile));
      image.forgetAllBut(planned);
      const built = awaited.filter((tile) => image.isBuilt(tile));
      if (built.length > 0 && !this.#reading.has(image) && this.#reading.size < 2 * workers)
        run(this.#reading, image, this.#read(image, built.slice(0, TILES_A_READ)));
      const unbuilt =
        image.state === 'closed' ? [TAIL] : awaited.filter((tile) => !image.isBuilt(tile));
      if (unbuilt.length > 0 && !this.#building.has(image) && mayBuild())
        run(this.#building, image, this.#build(image, unbuilt));
    }
  }

  async #build(image: VirtualImage, tiles: readonly number[]): Promise<void> {
    const wasClosed = image.state === 'closed';
    await image.build(tiles);
    if (wasClosed && this.#images.has(image)) this.#images.set(image, ++this.clock);
  }

  async #read(image: VirtualImage, tiles: readonly number[]): Promise<void> {
    const read = await image.read(tiles);
    if (image.owner.signal.aborted) return;
    const { physical } = this;
    physical.gpu.borrow(() => {
      for (const [tile, texels] of read) {
        if (!this.#isAwaited(image, tile)) continue;
        const index = this.#slotToReuse(physical.capacity);
        this.#vacate(index);
        physical.write(index, texels);
        this.#slots[index] = { image, tile, arrived: ++this.clock, wanted: this.clock };
        image.owner.table.set(image.pageOf(tile), index);
      }
    });
  }

  /** An empty slot, or else the one outside the plan that was wanted longest ago. */
  #slotToReuse(capacity: number): number {
    const empty = this.#slots.indexOf(undefined);
    if (empty >= 0) return empty;
    if (this.#slots.length < capacity) return this.#slots.length;
    let [oldest, oldestTime] = [0, Infinity];
    this.#slots.forEach((slot, index) => {
      const { image, tile, wanted } = slot!;
      if (this.#plan.get(image)?.has(tile)) return;
      // Tails go last, as they stand in for all of an image.
      const time = tile === TAIL ? wanted + this.clock : wanted;
      if (time < oldestTime) [oldest, oldestTime] = [index, time];
    });
    return oldest;
  }
}
