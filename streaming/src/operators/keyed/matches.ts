/** A value from one of the two streams of a join. */
export type Side<Left, Right> = { readonly left: Left } | { readonly right: Right };

/** Each of a key's left values with each of its right ones. */
export function* matches<Key, Left, Right>(
  group: [Key, Side<Left, Right>[]],
): Iterable<[Key, [Left, Right]]> {
  const [key, sides] = group;
  const rights = sides.filter((side) => "right" in side);
  for (const { left } of sides.filter((side) => "left" in side)) {
    for (const { right } of rights) yield [key, [left, right]];
  }
}
