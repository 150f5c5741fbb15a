/** Standard output is for a job's pairs, so a `console.log` left in the job must stay out of it. */
export function printToStandardError(): void {
  console.log = console.error;
  console.info = console.error;
  console.debug = console.error;
}
