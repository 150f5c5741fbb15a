/** What is folded: the value, and for named sensors their positions too. */
export type Quantity = "value" | "x" | "y";

export type ByQuantity<Value> = Readonly<Partial<Record<Quantity, Value>>>;

export function quantitiesOf<Value>(values: ByQuantity<Value>): [Quantity, Value][] {
  return Object.entries(values) as [Quantity, Value][];
}

export function mapQuantities<From, To>(
  values: ByQuantity<From>,
  change: (value: From, quantity: Quantity) => To,
): ByQuantity<To> {
  return Object.fromEntries(
    quantitiesOf(values).map(([quantity, value]) => [quantity, change(value, quantity)]),
  );
}
