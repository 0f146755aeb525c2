/** Writes to the kernel's standard error, which Jupyter copies to its own log. */
export function log(text: string): void {
  process.stderr.write(`[smto] ${text}\n`);
}
