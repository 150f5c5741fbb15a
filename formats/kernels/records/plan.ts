/** How the records in hand are to be read, and how far the reading has come. */
@unmanaged
class Plan {
  firstStep: usize;
  lastStep: usize;
  separator: u32;
  /** With none, a row's time is the number of its line. */
  timeParts: i32;
  /** The bytes from one column to the next. The time comes first, so a row's address is its. */
  columnStride: usize;
  allowsLoneReturn: bool;
  /** Tells the shapes learned under this plan from older ones. */
  version: u32;
  nextRow: usize;
  nextLine: i32;
}

export const plan = changetype<Plan>(memory.data(offsetof<Plan>(), 8));
