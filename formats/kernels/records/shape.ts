// Two lines have one shape if they have the same punctuation in the same places:
//
//     1494282000,505,173,12.3
//     1494282000,506,173,11.9
//
// Their fields then lie at the same offsets. So once a line has been read field by field, its shape
// is kept, with the shuffles that gather each number's digits, and any line like it is read without
// a loop or a branch over its bytes. Masks here have one bit for each byte of a line.

/** x, y and a vector's two components: the columns that follow the time. */
export const NUMBER_COUNT: usize = 4;

/** Where a shape's arrays start: the model line, then a shuffle, divisor and offset per number. */
export const MODEL: usize = 64;
export const SHUFFLES: usize = 128;
export const DIVISORS: usize = 192;
export const STARTS: usize = 224;
export const SHAPE_BYTES: usize = 256;

@unmanaged
export class Shape {
  punctuation: u64;
  /** The bytes in which a line must equal the model. */
  fixed: u64;
  time: u64;
  /** The model's time. */
  timeMs: f64;
  planVersion: u32;
  timeStart: u32;
  timeEnd: u32;
  wordStart: u32;
  wordEnd: u32;
  /** What to ask about the line's one word, or -1 if it has none. */
  question: i32;
}

// V8 builds a vector constant anew at each use, in three instructions. From memory it takes one.
export const LINE_FEEDS = memory.data<u32>([0x0a0a0a0a, 0x0a0a0a0a, 0x0a0a0a0a, 0x0a0a0a0a], 16);
export const ZEROS = memory.data<u32>([0x30303030, 0x30303030, 0x30303030, 0x30303030], 16);
