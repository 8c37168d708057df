const CELLS = 24;

/** One line on stderr that is redrawn on a terminal. In a log, each tenth gets a line. */
export class ProgressBar {
  #shown = '';

  show(fraction: number, note: string): void {
    const share = process.stderr.isTTY ? fraction : Math.floor(fraction * 10) / 10;
    const filled = Math.round(share * CELLS);
    const line = `[${'#'.repeat(filled)}${'-'.repeat(CELLS - filled)}] ${Math.round(share * 100)}% ${note}`;
    if (line === this.#shown) return;
    process.stderr.write(process.stderr.isTTY ? `\r${line.padEnd(this.#shown.length)}` : `${line}\n`);
    this.#shown = line;
  }

  end(): void {
    if (this.#shown && process.stderr.isTTY) process.stderr.write('\n');
    this.#shown = '';
  }
}
