/** Where each item lies in a record, or 0 if there is none, and its version where that matters. */
@unmanaged
export class Items {
  stride: i32;
  pointVersion: i32;
  timeAt: i32;
  timeVersion: i32;
  colourAt: i32;
  colourVersion: i32;
  infraredAt: i32;
  waveAt: i32;
  /** The stride, if there are no extra bytes. */
  extraAt: i32;
  extraVersion: i32;
}
