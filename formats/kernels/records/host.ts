// Questions for the general parser, which alone knows the answers.

/** What a word means in a column: a sensor's number, or one of the answers in `words.ts`. */
export declare function meaningOfWord(question: i32, start: usize, end: usize): i32;

/** Epoch milliseconds, or NaN. */
export declare function timeOfText(start: usize, end: usize): f64;

/** The instant at which the run's time zone shows `wallMs`. */
export declare function instantOfWallTime(wallMs: f64): f64;
