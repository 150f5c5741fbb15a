/** Turns a run that pushes values into an iterator. The run waits until each has been dealt with. */
export async function* toAsyncIterator<Value>(
  start: (push: (value: Value) => Promise<void>) => Promise<unknown>,
): AsyncGenerator<Value> {
  let offer: (next?: { value: Value }) => void = () => {};
  let reply: (error?: Error) => void = () => {};
  const nextOffer = () =>
    new Promise<{ value: Value } | undefined>((resolve) => {
      offer = resolve;
    });

  let offered = nextOffer();
  const running = start(
    (value) =>
      new Promise((resolve, reject) => {
        reply = (error) => (error ? reject(error) : resolve());
        offer({ value });
      }),
  );
  const ended = running.then(
    () => offer(),
    () => offer(),
  );
  try {
    for (let next = await offered; next; next = await offered) {
      offered = nextOffer();
      yield next.value;
      reply();
    }
    await running;
  } finally {
    // The run fails rather than stops, so no checkpoint passes over what was never taken.
    reply(new Error("The reader has left."));
    await ended;
  }
}
