/** Eight float64 for the kernels that have more than one number to return. */
export const RESULTS: usize = memory.data(64, 16);

export function setResult(index: usize, value: f64): void {
  store<f64>(RESULTS + (index << 3), value);
}

export function result(index: usize): f64 {
  return load<f64>(RESULTS + (index << 3));
}
