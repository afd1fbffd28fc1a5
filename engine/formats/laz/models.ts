/**
 * The adaptive probability models of LAZ. When and how they adapt is part of the format: a reader
 * must round exactly as the writer did.
 */

/**
 * One array: a few counters, then where each symbol's share of 2^15 starts, how often each has
 * been seen, and an index from a share to the first symbol that can hold it.
 */
export type SymbolModel = Uint16Array;

/** Slots of a symbol model. */
export const UNTIL_ADAPTING = 0;
export const SYMBOL_COUNT = 1;
export const INDEX_SHIFT = 2;
const PERIOD = 3;
const TOTAL = 4;
export const STARTS = 5;

const WHOLE = 1 << 15;

export function adaptSymbols(model: SymbolModel): void {
  const symbols = model[SYMBOL_COUNT];
  const tallies = STARTS + symbols + 1;
  const index = tallies + symbols;
  const shift = model[INDEX_SHIFT];
  let total = model[TOTAL] + model[PERIOD];
  if (total > WHOLE) {
    total = 0;
    for (let at = tallies; at < index; at++) total += model[at] = (model[at] + 1) >> 1;
  }
  model[TOTAL] = total;

  const scale = (0x80000000 / total) | 0;
  let seen = model[tallies];
  let slot = index;
  for (let symbol = 1; symbol < symbols; symbol++) {
    const start = Math.imul(scale, seen) >>> 16;
    model[STARTS + symbol] = start;
    seen += model[tallies + symbol];
    for (const last = index + ((start - 1) >> shift); slot <= last; slot++)
      model[slot] = symbol - 1;
  }
  for (; slot < model.length; slot++) model[slot] = symbols - 1;
  model[UNTIL_ADAPTING] = model[PERIOD] = Math.min((5 * model[PERIOD]) >> 2, 8 * (symbols + 6));
}

function uniformModel(symbols: number): SymbolModel {
  const indexBits = Math.min(9, 33 - Math.clz32(symbols));
  // Rounding gives the last symbol a little more than the whole, hence two spare index slots.
  const model = new Uint16Array(STARTS + 2 * symbols + 1 + (1 << indexBits) + 2);
  model[SYMBOL_COUNT] = model[PERIOD] = symbols;
  model[INDEX_SHIFT] = 15 - indexBits;
  model[STARTS + symbols] = 0xffff;
  model.fill(1, STARTS + symbols + 1, STARTS + 2 * symbols + 1);
  adaptSymbols(model);
  model[UNTIL_ADAPTING] = model[PERIOD] = (symbols + 6) >> 1;
  return model;
}

const uniformModels = new Map<number, SymbolModel>();

export function newModel(symbols: number): SymbolModel {
  if (!uniformModels.has(symbols)) uniformModels.set(symbols, uniformModel(symbols));
  return uniformModels.get(symbols)!.slice();
}

/** One model for each context, made when it is first needed: most contexts never occur. */
export type ModelSet = (SymbolModel | undefined)[];

export const newModelSet = (contexts: number): ModelSet => new Array(contexts).fill(undefined);

export const modelIn = (set: ModelSet, context: number, symbols: number): SymbolModel =>
  set[context] ?? (set[context] = newModel(symbols));

export interface BitModel {
  /** Out of 2^13. */
  zeroShare: number;
  zeros: number;
  total: number;
  period: number;
  untilAdapting: number;
}

export const newBitModel = (): BitModel => ({
  zeroShare: 1 << 12,
  zeros: 1,
  total: 2,
  period: 4,
  untilAdapting: 4,
});

export function adaptBits(model: BitModel): void {
  model.total += model.period;
  if (model.total > 1 << 13) {
    model.total = (model.total + 1) >> 1;
    model.zeros = (model.zeros + 1) >> 1;
    if (model.zeros === model.total) model.total++;
  }
  model.zeroShare = Math.imul(model.zeros, (0x80000000 / model.total) | 0) >>> 18;
  model.untilAdapting = model.period = Math.min((5 * model.period) >> 2, 64);
}

/** For differences from a prediction, coded as a bit length and then a value of that length. */
export interface DifferenceModel {
  /** The width of the field. Sums wrap around at it. */
  readonly bits: number;
  readonly lengths: ModelSet;
  readonly values: ModelSet;
  readonly zeroOrOne: BitModel;
  /** The bit length of the latest difference, which is a context for the fields that follow. */
  latestLength: number;
}

export const newDifferenceModel = (bits: number, contexts = 1): DifferenceModel => ({
  bits,
  lengths: newModelSet(contexts),
  values: newModelSet(bits + 1),
  zeroOrOne: newBitModel(),
  latestLength: 0,
});
