const BLOCK_BYTES = 1024 * 1024;
/** Room for any line, and for the bytes that a word-sized write spills past its end. */
const LINE_ROOM_BYTES = 128;

/** Short ASCII texts, each padded to whole 32-bit words so that it is copied a word at a time. */
class WordTable {
  readonly words: Uint32Array;
  readonly byteLengths: Uint8Array;
  readonly wordsEach: number;

  constructor(count: number, textOf: (index: number) => string) {
    const texts = Array.from({ length: count }, (_, index) => textOf(index));
    this.byteLengths = Uint8Array.from(texts, (text) => text.length);
    this.wordsEach = Math.ceil(this.byteLengths.reduce((a, b) => Math.max(a, b)) / 4);
    this.words = new Uint32Array(count * this.wordsEach);
    const bytes = Buffer.from(this.words.buffer);
    for (const [index, text] of texts.entries()) bytes.write(text, index * this.wordsEach * 4);
  }

  /** Writes one text at `atByte`, and returns where it ends. */
  copy(index: number, into: DataView, atByte: number): number {
    const { words, wordsEach } = this;
    for (let word = 0; word < wordsEach; word++) {
      into.setUint32(atByte + 4 * word, words[index * wordsEach + word]!, true);
    }
    return atByte + this.byteLengths[index]!;
  }
}

const SPEEDS = new WordTable(1000, (tenths) => `${formatTenths(tenths)}\n`);

export function formatTenths(tenths: number): string {
  return (tenths / 10).toFixed(1);
}

/** Gathers `time,x,y,value` lines into blocks, with no string made for a line. */
export class LineWriter {
  private readonly coordinates: WordTable;
  private time = new WordTable(1, () => ",");
  private block = new DataView(new ArrayBuffer(BLOCK_BYTES));
  private byteLength = 0;

  /** Coordinates are whole numbers below `side`. */
  constructor(side: number) {
    this.coordinates = new WordTable(side, (coordinate) => `${coordinate},`);
  }

  /** Whether `flush` must be called before another line is added. */
  get isFull(): boolean {
    return this.byteLength > BLOCK_BYTES - LINE_ROOM_BYTES;
  }

  setTime(time: string): void {
    this.time = new WordTable(1, () => `${time},`);
  }

  addReading(x: number, y: number, tenths: number): void {
    const { block, coordinates } = this;
    const afterTime = this.time.copy(0, block, this.byteLength);
    const afterPlace = coordinates.copy(y, block, coordinates.copy(x, block, afterTime));
    this.byteLength = SPEEDS.copy(tenths, block, afterPlace);
  }

  addLine(line: string): void {
    this.byteLength += Buffer.from(this.block.buffer).write(`${line}\n`, this.byteLength);
  }

  /** The lines added since the last flush. The block is the caller's to keep. */
  flush(): Buffer {
    const lines = Buffer.from(this.block.buffer.slice(0, this.byteLength));
    this.byteLength = 0;
    return lines;
  }
}
