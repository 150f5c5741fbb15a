// Slides a window over one place's cells after another, with two stacks:
//
//     cells     · · | a  b  c | d  e | · ·
//                   front     middle back
//
// `suffixes` has the extent from each cell before `middle` up to there, and one running extent
// covers the rest. A window is one of each, so its cost does not depend on how many panes it has.
// When `front` passes `middle`, the suffixes are made anew: once for each cell in all.

import { variabilities } from "./panes/doubles";

/** A cell, among those of its slot: its number, and the windows that hold it. */
@unmanaged
class Member {
  cell: u32;
  firstWindow: i32;
  endWindow: i32;
}

const MEMBER_BYTES = offsetof<Member>();
const EXTENT_BYTES: usize = 24;

// @inline
function memberAt(members: usize, index: u32): Member {
  return changetype<Member>(members + index * MEMBER_BYTES);
}

/** Lists cells slot by slot, and stores where each slot's end. Windows count from that at `fromMs`. */
export function sortBySlot(
  panes: usize,
  slots: usize,
  count: u32,
  slotCount: u32,
  fromMs: f64,
  windowMs: f64,
  slideMs: f64,
  windowCount: i32,
  slotEnds: usize,
  members: usize,
): void {
  memory.fill(slotEnds, 0, 4 * (slotCount + 1));
  for (let cell: u32 = 0; cell < count; cell++)
    increment(slotEnds + 4 * load<u32>(slots + 4 * cell) + 4);
  accumulate(slotEnds, slotCount);
  for (let cell: u32 = 0; cell < count; cell++) {
    const member = memberAt(members, increment(slotEnds + 4 * load<u32>(slots + 4 * cell)));
    const offsetMs = load<f64>(panes + 8 * cell) - fromMs;
    member.cell = cell;
    member.firstWindow = max(0, i32(floor((offsetMs - windowMs) / slideMs)) + 1);
    member.endWindow = min(windowCount, i32(floor(offsetMs / slideMs)) + 1);
  }
}

/** Stores each window's first row, and then the number of rows, which it returns. */
export function countRows(
  members: usize,
  slotEnds: usize,
  slotCount: u32,
  windowCount: u32,
  firstRows: usize,
): u32 {
  memory.fill(firstRows, 0, 4 * (windowCount + 1));
  for (let slot: u32 = 0, index: u32 = 0; slot < slotCount; slot++) {
    for (let window = 0; index < load<u32>(slotEnds + 4 * slot); index++) {
      const member = memberAt(members, index);
      for (window = max(window, member.firstWindow); window < member.endWindow; )
        increment(firstRows + 4 * ++window);
    }
  }
  accumulate(firstRows, windowCount);
  return load<u32>(firstRows + 4 * windowCount);
}

/**
 * Fills `rowSlots`, and three columns `stride` apart from `out` on: count, min and max. `nextRows`
 * must hold each window's first row.
 */
export function slide(
  members: usize,
  slotEnds: usize,
  slotCount: u32,
  extents: usize,
  suffixes: usize,
  nextRows: usize,
  rowSlots: usize,
  out: usize,
  stride: usize,
): void {
  const nothing = f64x2.splat(-Infinity);
  for (let slot: u32 = 0, front: u32 = 0; slot < slotCount; slot++) {
    const end = load<u32>(slotEnds + 4 * slot);
    let count: f64 = 0;
    let ends = nothing;
    for (let window = 0, middle = front, back = front; front < end; ) {
      window = max(window, memberAt(members, front).firstWindow);
      if (memberAt(members, front).endWindow <= window) {
        front++;
        continue;
      }
      for (; back < end && memberAt(members, back).firstWindow <= window; back++) {
        const extent = extents + EXTENT_BYTES * memberAt(members, back).cell;
        count += load<f64>(extent);
        ends = f64x2.pmax(ends, endsOf(extent));
      }
      if (front >= middle) {
        fillSuffixes(members, front, back, extents, suffixes);
        middle = back;
        count = 0;
        ends = nothing;
      }
      const suffix = suffixes + EXTENT_BYTES * (middle - 1 - front);
      const whole = f64x2.pmax(ends, v128.load(suffix, 8));
      const row = increment(nextRows + 4 * window++);
      store<u32>(rowSlots + 4 * row, slot);
      store<f64>(out + 8 * row, load<f64>(suffix) + count);
      // These make -0 into 0, so that the order of readings cannot show in a result.
      store<f64>(out + 8 * row + stride, 0 - f64x2.extract_lane(whole, 0));
      store<f64>(out + 8 * row + 2 * stride, 0 + f64x2.extract_lane(whole, 1));
    }
  }
}

export function fillVariabilities(mins: usize, maxes: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < 8 * count; at += 16) {
    v128.store(out + at, variabilities(v128.load(mins + at), v128.load(maxes + at)));
  }
}

/** Gives each row of each window that window's time. */
export function fillTimes(
  firstRows: usize,
  windowCount: u32,
  firstMs: f64,
  slideMs: f64,
  out: usize,
): void {
  for (let window: u32 = 0, row: u32 = 0; window < windowCount; window++) {
    for (; row < load<u32>(firstRows + 4 * window, 4); row++)
      store<f64>(out + 8 * row, firstMs + f64(window) * slideMs);
  }
}

/** The last cell's comes first. */
// @inline
function fillSuffixes(members: usize, first: u32, end: u32, extents: usize, suffixes: usize): void {
  let count: f64 = 0;
  let ends = f64x2.splat(-Infinity);
  for (let index = end; index > first; suffixes += EXTENT_BYTES) {
    const extent = extents + EXTENT_BYTES * memberAt(members, --index).cell;
    count += load<f64>(extent);
    ends = f64x2.pmax(ends, endsOf(extent));
    store<f64>(suffixes, count);
    v128.store(suffixes, ends, 8);
  }
}

/** The min negated, and the max, so that one `pmax` serves both. */
// @inline
function endsOf(extent: usize): v128 {
  return f64x2.replace_lane(v128.load(extent, 8), 0, -load<f64>(extent, 8));
}

/** Returns the word as it was. */
// @inline
function increment(at: usize): u32 {
  const word = load<u32>(at);
  store<u32>(at, word + 1);
  return word;
}

/** Adds to each of `count` words after the first all those before it. */
function accumulate(words: usize, count: u32): void {
  for (let at = words; at < words + 4 * count; at += 4)
    store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
}
