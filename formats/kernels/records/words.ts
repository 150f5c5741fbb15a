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
const PLACE_MASK: u32 = 0xffffff;
const MAX_WORD_BYTES: usize = 1024;

/** Followed by the word's bytes. */
@unmanaged
class Entry {
  hash: u32;
  answer: i32;
  question: u16;
  length: u16;
}

/**
 * By hash, with linear probing, and at most half full. A bucket is 0, or an entry's place in words
 * of 4 bytes, counted from 1, under the top byte of its hash.
 */
const buckets = heap.alloc(MAX_BUCKETS * 4);
const entries = heap.alloc(ENTRY_SPACE_BYTES + 2 * MAX_WORD_BYTES);
let bucketCount = MIN_BUCKETS;
let entryCount: u32 = 0;
let entriesEnd = entries;
/** Sweeps visit sensors in the same order, so the entry after the last one found is tried first. */
let expected = entries;
/** Or the same again, if that came twice: a file may have one sensor alone. */
let previous: usize = 0;
/** Whether the last word was the expected one. */
let isOrdered = true;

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

export const BATCH_WORDS: u32 = 256;
/** For each word of a batch: where it starts, where it ends, and its hash or its likely entry. */
const NOTE_BYTES: usize = 16;
const notes = memory.data(i32(BATCH_WORDS * NOTE_BYTES), 16);
/** How many words of the last batch were not the expected ones. */
let surpriseCount: u32 = 0;

// @inline
export function noteWord(index: u32, start: usize, end: usize): void {
  store<usize>(notes + index * NOTE_BYTES, start);
  store<usize>(notes + index * NOTE_BYTES, end, 4);
}

export function notedWordAt(index: u32): usize {
  return load<usize>(notes + index * NOTE_BYTES);
}

/** Stores what the noted words mean, up to one that is unusual or unwanted. Returns how many. */
export function storeNotedWords(question: i32, count: u32, out: usize): u32 {
  const isShuffled = surpriseCount > BATCH_WORDS / 4 && bucketCount > MIN_BUCKETS;
  if (isShuffled) guessEntries(question, count);
  const firstEnd = entriesEnd;
  surpriseCount = 0;
  for (let index: u32 = 0; index < count; index++, out += 8) {
    const note = notes + index * NOTE_BYTES;
    const start = load<usize>(note);
    const end = load<usize>(note, 4);
    const guess = load<usize>(note, 8);
    // Once a word is learned, the others may have been forgotten.
    if (isShuffled && entriesEnd === firstEnd && isNumbered(guess, question, start, end)) {
      store<f64>(out, f64(changetype<Entry>(guess).answer));
      surpriseCount += u32(guess !== expected);
      expected = entryAfter(guess);
    } else if (!storeWord(question, start, end, out) || isUnwanted) {
      return index;
    }
  }
  return count;
}

// @inline
function isNumbered(entry: usize, question: i32, start: usize, end: usize): bool {
  return (
    entry >= entries &&
    matches(entry, question, start, end - start) &&
    changetype<Entry>(entry).answer >= 0
  );
}

/** Notes each word's likely entry. No read waits for another, so their cache misses overlap. */
function guessEntries(question: i32, count: u32): void {
  const end = notes + count * NOTE_BYTES;
  for (let note = notes; note < end; note += NOTE_BYTES) {
    const start = load<usize>(note);
    store<u32>(note, hashOf(start, load<usize>(note, 4) - start) + question, 8);
  }
  for (let note = notes; note < end; note += NOTE_BYTES) {
    const hash = load<u32>(note, 8);
    const first = load<u32>(bucketAt(hash));
    const second = load<u32>(bucketAt(hash + 1));
    const later = select<u32>(second, load<u32>(bucketAt(hash + 2)), hasTag(second, hash));
    store<usize>(note, entryIn(select<u32>(first, later, hasTag(first, hash))), 8);
  }
  for (let note = notes; note < end; note += NOTE_BYTES) {
    const entry = load<usize>(note, 8);
    store<u32>(note, load<u32>(entry, 4) ^ load<u32>(entry, 24), 12);
  }
}

// @inline
function hasTag(bucket: u32, hash: u32): bool {
  return ((bucket ^ hash) & ~PLACE_MASK) === 0;
}

// @inline
function entryIn(bucket: u32): usize {
  return entries + 4 * (bucket & PLACE_MASK) - 4;
}

// @inline
function lookUpWord(question: i32, start: usize, end: usize): i32 {
  // Where words come in no order, a look at the expected entry would only be one more cache miss.
  const isExpected =
    isOrdered && expected < entriesEnd && matches(expected, question, start, end - start);
  const address = isExpected ? expected : find(question, start, end - start);
  if (address === 0) return IS_UNUSUAL;
  isOrdered = address === expected;
  expected = address === previous ? address : entryAfter(address);
  previous = address;
  return changetype<Entry>(address).answer;
}

function find(question: i32, start: usize, length: usize): usize {
  surpriseCount++;
  if (length > MAX_WORD_BYTES) return 0;
  const hash = hashOf(start, length) + question;
  for (let probe = hash; load<u32>(bucketAt(probe)) !== 0; probe++) {
    const bucket = load<u32>(bucketAt(probe));
    if (hasTag(bucket, hash) && matches(entryIn(bucket), question, start, length))
      return entryIn(bucket);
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
  store<u32>(bucketAt(probe), (entry.hash & ~PLACE_MASK) | u32((address - entries) / 4 + 1));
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
