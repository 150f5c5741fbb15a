// Remembers the host's answers about texts, so that it is asked once for each distinct one.
import { areEqual, GOLDEN_RATIO } from "./bytes";
import { meaningOfWord } from "./host";

/** Answers of 0 or more are numbers to store. */
const IS_UNUSUAL = -1;
const IS_MISSING = -2;
const IS_UNWANTED = -3;

const MIN_BUCKETS: u32 = 1 << 12;
const MAX_BUCKETS: u32 = 1 << 22;
const ENTRY_SPACE_BYTES: usize = 48 << 20;
const MAX_WORD_BYTES: usize = 1024;

/** Followed by the word's bytes. */
@unmanaged
class Entry {
  hash: u32;
  answer: i32;
  question: u16;
  length: u16;
}

/** Addresses of entries by hash, with linear probing. At most half full. */
const buckets = heap.alloc(MAX_BUCKETS * 4);
const entries = heap.alloc(ENTRY_SPACE_BYTES + 2 * MAX_WORD_BYTES);
let bucketCount = MIN_BUCKETS;
let entryCount: u32 = 0;
let entriesEnd = entries;
/** Sweeps visit sensors in the same order, so the entry after the last one found is tried first. */
let expected = entries;

export function forgetWords(): void {
  entryCount = 0;
  entriesEnd = entries;
  expected = entries;
  rehash(MIN_BUCKETS);
}

/** Whether `--where` has turned down the record in hand. */
let isUnwanted = false;

/** Asked once after each record. */
// @inline
export function wasUnwanted(): bool {
  const answer = isUnwanted;
  isUnwanted = false;
  return answer;
}

/** Stores what a word means, unless it is unusual. */
// @inline
export function storeWord(question: i32, start: usize, end: usize, out: usize): bool {
  const answer = lookUpWord(question, start, end);
  if (answer === IS_UNWANTED) isUnwanted = true;
  store<f64>(out, answer === IS_MISSING ? NaN : f64(answer));
  return answer !== IS_UNUSUAL;
}

// @inline
function lookUpWord(question: i32, start: usize, end: usize): i32 {
  const isExpected = expected < entriesEnd && matches(expected, question, start, end - start);
  const address = isExpected ? expected : find(question, start, end - start);
  if (address === 0) return IS_UNUSUAL;
  expected = entryAfter(address);
  return changetype<Entry>(address).answer;
}

function find(question: i32, start: usize, length: usize): usize {
  if (length > MAX_WORD_BYTES) return 0;
  const hash = hashOf(start, length) + question;
  for (let probe = hash; load<u32>(bucketAt(probe)) !== 0; probe++) {
    const address = load<usize>(bucketAt(probe));
    if (matches(address, question, start, length)) return address;
  }
  return learn(question, start, length, hash);
}

// @inline
function matches(address: usize, question: i32, start: usize, length: usize): bool {
  const entry = changetype<Entry>(address);
  if (entry.length !== length || entry.question !== question) return false;
  return areEqual(address + offsetof<Entry>(), start, length);
}

function learn(question: i32, start: usize, length: usize, hash: u32): usize {
  const isCrowded = entryCount >= bucketCount / 2;
  const isFull = entriesEnd - entries > ENTRY_SPACE_BYTES;
  if (isFull || (isCrowded && bucketCount === MAX_BUCKETS)) forgetWords();
  else if (isCrowded) rehash(2 * bucketCount);
  const entry = changetype<Entry>(entriesEnd);
  entry.hash = hash;
  entry.answer = meaningOfWord(question, start, start + length);
  entry.question = u16(question);
  entry.length = u16(length);
  memory.copy(entriesEnd + offsetof<Entry>(), start, length);
  const address = entriesEnd;
  insert(address);
  entriesEnd = entryAfter(address);
  entryCount++;
  return address;
}

function rehash(count: u32): void {
  bucketCount = count;
  memory.fill(buckets, 0, count * 4);
  for (let address = entries; address < entriesEnd; address = entryAfter(address)) insert(address);
}

function insert(address: usize): void {
  const entry = changetype<Entry>(address);
  let probe = entry.hash;
  while (load<u32>(bucketAt(probe)) !== 0) probe++;
  store<usize>(bucketAt(probe), address);
}

// @inline
function entryAfter(address: usize): usize {
  return address + offsetof<Entry>() + ((usize(changetype<Entry>(address).length) + 3) & ~3);
}

// @inline
function bucketAt(probe: u32): usize {
  return buckets + (probe & (bucketCount - 1)) * 4;
}

// @inline
function hashOf(start: usize, length: usize): u32 {
  let hash: u64 = 0;
  let offset: usize = 0;
  for (; offset + 8 <= length; offset += 8) hash = mix(hash ^ load<u64>(start + offset));
  const tail = load<u64>(start + offset) & ((u64(1) << u64(8 * (length - offset))) - 1);
  return u32(mix(mix(hash ^ tail)));
}

// @inline
function mix(word: u64): u64 {
  const spread = word * GOLDEN_RATIO;
  return spread ^ (spread >> 32);
}
