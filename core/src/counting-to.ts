/** 0, 1, 2 and so on, to before `end`. */
export function countingTo(end: number): Int32Array {
  const numbers = new Int32Array(end);
  for (let number = 0; number < end; number++) numbers[number] = number;
  return numbers;
}
