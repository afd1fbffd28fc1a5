/**
 * Writes the `count` most important of two lists of ranked points, and returns how many came from
 * the left. A list is its rows' addresses and their tags, in order of tag.
 */
export function mergeRanked(
  leftOrder: usize,
  leftTags: usize,
  leftCount: usize,
  rightOrder: usize,
  rightTags: usize,
  rightCount: usize,
  order: usize,
  tags: usize,
  count: usize,
): usize {
  let left: usize = 0;
  let right: usize = 0;
  for (let at: usize = 0; at < count << 2; at += 4) {
    const leftTag = left < leftCount << 2 ? load<i32>(leftTags + left) : i32.MAX_VALUE;
    const rightTag = right < rightCount << 2 ? load<i32>(rightTags + right) : i32.MAX_VALUE;
    if (leftTag >> 8 <= rightTag >> 8) {
      store<i32>(order + at, load<i32>(leftOrder + left));
      store<i32>(tags + at, leftTag);
      left += 4;
    } else {
      store<i32>(order + at, load<i32>(rightOrder + right));
      store<i32>(tags + at, rightTag);
      right += 4;
    }
  }
  return left >> 2;
}
