/** Finds the most alike of many descriptors of 24 float32 each: the hot loop of the global search. */
const ROW_BYTES: usize = 96;

function squaresAt(a: usize, b: usize): v128 {
  const first = f32x4.sub(v128.load(a), v128.load(b));
  const second = f32x4.sub(v128.load(a, 16), v128.load(b, 16));
  return f32x4.add(f32x4.mul(first, first), f32x4.mul(second, second));
}

function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** The row of `others` that is nearest to `own`. If `guess` is near, most sums end early. */
export function mostAlike(own: usize, others: usize, count: usize, guess: usize): usize {
  let best = others + guess * ROW_BYTES;
  let least = total(
    f32x4.add(
      f32x4.add(squaresAt(own, best), squaresAt(own + 32, best + 32)),
      squaresAt(own + 64, best + 64),
    ),
  );
  for (let at = others, end = others + count * ROW_BYTES; at < end; at += ROW_BYTES) {
    const start = inline.always(squaresAt(own, at));
    if (inline.always(total(start)) >= least) continue;
    const sum = total(
      f32x4.add(f32x4.add(start, squaresAt(own + 32, at + 32)), squaresAt(own + 64, at + 64)),
    );
    if (sum >= least) continue;
    best = at;
    least = sum;
  }
  return (best - others) / ROW_BYTES;
}
