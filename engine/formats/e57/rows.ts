/** Turns a station's streams into rows, a batch at a time so that the work stays in the cache. */
import type { Pointer } from '../../base/kernel-stack.ts';
import { NORMAL_NAMES } from '../attribute-names.ts';
import type { RecordShape } from '../records.ts';
import { bytesOfType } from '../schema.ts';
import type { Pose, ValueType } from '../schema.ts';
import { withFieldKernel } from '../table/field-kernel.ts';
import type { FieldKernel } from '../table/field-kernel.ts';
import type { Streams } from './packets.ts';
import type { Transfer } from './shape.ts';
import type { Station } from './stations.ts';
import { allocateColumn, unpack, valuesOf } from './unpack.ts';
import type { KernelColumn } from './unpack.ts';

export interface PlannedStation extends Station {
  readonly transfers: readonly Transfer[];
}

const BATCH = 8192;

function sphericalToCartesian([ranges, azimuths, elevations]: Float64Array[]): void {
  for (let i = 0; i < ranges.length; i++) {
    const level = ranges[i] * Math.cos(elevations[i]);
    elevations[i] = ranges[i] * Math.sin(elevations[i]);
    ranges[i] = level * Math.cos(azimuths[i]);
    azimuths[i] = level * Math.sin(azimuths[i]);
  }
}

/** Some consecutive records, and the rows of those that are valid. */
class Batch {
  readonly #kernel: FieldKernel;
  readonly #streams: Streams;
  readonly #station: PlannedStation;
  readonly #shape: RecordShape;
  readonly #first: number;
  readonly #records: number;
  readonly #rows: Pointer;
  /** Lists the valid records. */
  readonly #kept: Pointer;
  #valid: number;

  constructor(
    kernel: FieldKernel,
    streams: Streams,
    first: number,
    station: PlannedStation,
    shape: RecordShape,
  ) {
    this.#kernel = kernel;
    this.#streams = streams;
    this.#station = station;
    this.#shape = shape;
    this.#first = first;
    this.#records = this.#valid = Math.min(BATCH, streams.records - first);
    this.#kept = kernel.allocate(4 * this.#records);
    this.#rows = kernel.allocate(this.#records * shape.layout.stride);
  }

  /** A view of the kernel's memory. */
  convert(): Uint8Array {
    const [kernel, station, { schema, layout }] = [this.#kernel, this.#station, this.#shape];
    const rows = (): Uint8Array => kernel.bytes(this.#rows, this.#valid * layout.stride);
    rows().fill(0);
    kernel.scope(() => this.#writePositions());
    const normals = NORMAL_NAMES.flatMap(
      (name) =>
        station.transfers.find(({ attribute }) => schema.attributes[attribute].name === name) ?? [],
    );
    const turned = station.pose && normals.length === 3 ? normals : [];
    for (const transfer of station.transfers) {
      if (turned.includes(transfer)) continue;
      kernel.scope(() => this.#writeAttribute(transfer.attribute, this.#transferred(transfer)));
    }
    if (turned.length > 0) {
      const triple = turned.map((transfer) => this.#transferred(transfer));
      this.#transform(triple, { rotation: station.pose!.rotation, translation: [0, 0, 0] });
      turned.forEach(({ attribute }, axis) => this.#writeAttribute(attribute, triple[axis]));
    }
    if (station.index > 0) {
      const attribute = schema.attributes.length - 1;
      const indices = this.#transferred({ attribute, factor: 1, addend: station.index });
      this.#writeAttribute(attribute, indices);
    }
    return rows();
  }

  /** A field of every record. Without a field, it gives zeros. */
  #load(field?: number): KernelColumn {
    const column = allocateColumn(this.#kernel, this.#records);
    if (field === undefined) valuesOf(this.#kernel, column).fill(0);
    else {
      const coding = this.#station.fields[field];
      const bit = this.#streams.firstBits[field] + this.#first * coding.bits;
      unpack(this.#kernel, this.#streams.pieces[field], bit, coding, column);
    }
    return column;
  }

  #keepValid([start]: KernelColumn): KernelColumn {
    const end = start + 8 * this.#valid;
    if (this.#valid < this.#records) this.#kernel.loops.keep(start, end, this.#kept);
    return [start, end];
  }

  #rescale(column: KernelColumn, factor: number, addend: number): void {
    if (factor !== 1 || addend !== 0) this.#kernel.loops.rescale(...column, factor, addend);
  }

  #transferred({ field, factor, addend, ceiling }: Transfer): KernelColumn {
    const column = this.#keepValid(this.#load(field));
    this.#rescale(column, factor, addend);
    if (ceiling) this.#kernel.loops.confine(...column, ceiling);
    return column;
  }

  #transform([xs, [ys], [zs]]: KernelColumn[], { rotation, translation }: Pose): void {
    const pose = this.#kernel.copyIn(Float64Array.of(...rotation, ...translation));
    this.#kernel.loops.transform(...xs, ys, zs, pose);
  }

  #write(byteOffset: number, type: ValueType, column: KernelColumn): void {
    const { writeFloats, writeIntegers } = this.#kernel.loops;
    const write = type[0] === 'f' ? writeFloats : writeIntegers;
    write(...column, this.#rows + byteOffset, this.#shape.layout.stride, bytesOfType(type));
  }

  #writeAttribute(attribute: number, column: KernelColumn): void {
    const { schema, layout } = this.#shape;
    this.#write(layout.fields[attribute].byteOffset, schema.attributes[attribute].type, column);
  }

  #writePositions(): void {
    const [kernel, station, { schema, layout }] = [this.#kernel, this.#station, this.#shape];
    const all = [0, 1, 2].map((axis) => this.#load(axis));
    const [flags] = this.#load(station.flagged ? 3 : undefined);
    this.#valid = kernel.loops.listValid(...all[0], all[1][0], all[2][0], flags, this.#kept);
    const triple = all.map((column) => this.#keepValid(column));
    const type = layout.positionType;
    if (type === 'f64') {
      triple.forEach((column, axis) =>
        this.#rescale(column, station.fields[axis].scale, station.fields[axis].offset),
      );
      if (station.spherical) sphericalToCartesian(triple.map((own) => valuesOf(kernel, own)));
      if (station.pose) this.#transform(triple, station.pose);
      if (schema.step > 0)
        for (const column of triple) kernel.loops.roundTo(...column, Math.round(1 / schema.step));
    }
    triple.forEach((column, axis) => this.#write(axis * bytesOfType(type), type, column));
  }
}

/** `rows` needs room for every record. Returns the part of it that the valid points fill. */
export function writeRows(
  streams: Streams,
  station: PlannedStation,
  shape: RecordShape,
  rows: Uint8Array,
): Uint8Array {
  let filled = 0;
  for (let first = 0; first < streams.records; first += BATCH) {
    withFieldKernel((kernel) => {
      const batch = new Batch(kernel, streams, first, station, shape).convert();
      rows.set(batch, filled);
      filled += batch.length;
    });
  }
  return rows.subarray(0, filled);
}
