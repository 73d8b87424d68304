// Notices rows that have moved up or down together between two frames.

/** The rows from `top` to `bottom`, counted from 0, move up by `up` rows. Below 0, they move down. */
export interface Scroll {
  readonly top: number;
  readonly bottom: number;
  readonly up: number;
}

/** A scroll takes about as many bytes as a short row, so it has to save this many rows. */
const LEAST_GAIN = 2;

/** The scroll that leaves the fewest rows to be written, if one is worth its bytes. */
export function findScroll(shown: readonly { text: string }[], lines: readonly string[]): Scroll | undefined {
  const isChanged = lines.map((line, row) => line !== shown[row]!.text);
  const oldRows = new Map<string, number>();
  shown.forEach(({ text }, row) => isChanged[row] && text !== "" && oldRows.set(text, row));

  let best: Scroll | undefined;
  let bestGain = LEAST_GAIN - 1;
  for (let row = 0; row < lines.length; row++) {
    const from = isChanged[row] ? oldRows.get(lines[row]!) : undefined;
    if (from === undefined) continue;
    const up = from - row;
    const hasMoved = (row: number) => row >= 0 && row < lines.length && lines[row] === shown[row + up]?.text;
    let first = row;
    while (hasMoved(first - 1)) first--;
    while (hasMoved(row + 1)) row++;

    const [top, bottom] = up > 0 ? [first, row + up] : [first + up, row];
    let gain = 0;
    for (let each = top; each <= bottom; each++) {
      // The rest of the region turns blank, which spoils a row that was right.
      if (each >= first && each <= row) gain += isChanged[each] ? 1 : 0;
      else gain -= isChanged[each] ? 0 : 1;
    }
    if (gain > bestGain) [best, bestGain] = [{ top, bottom, up }, gain];
  }
  return best;
}
