/** Repeatable choices, from a xorshift generator. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  function below(limit) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor((state >>> 0) / 2 ** 32 * limit);
  }
  const pick = (choices) => choices[below(choices.length)];
  return {
    below,
    pick,
    text: (pieces, most) => Array.from({ length: below(most + 1) }, () => pick(pieces)).join(""),
    bytes: (length) => Uint8Array.from({ length }, () => below(256)),
  };
}
