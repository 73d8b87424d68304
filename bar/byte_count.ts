/** Makes a function that gives the bytes of a chunk, a string as UTF-8, and `undefined` for anything else. */
export function byteCounter(): (chunk: unknown) => number | undefined {
  // A pair of surrogates may be split between two strings.
  let isAfterHigh = false;
  return (chunk) => {
    if (typeof chunk !== "string") {
      const bytes = (chunk as ArrayBufferView | undefined)?.byteLength;
      return Number.isFinite(bytes) ? bytes : undefined;
    }
    let bytes = 0;
    for (let index = 0; index < chunk.length; index++) {
      const code = chunk.charCodeAt(index);
      bytes += code < 0x80 || (isAfterHigh && (code & 0xfc00) === 0xdc00) ? 1 : code < 0x800 ? 2 : 3;
      isAfterHigh = (code & 0xfc00) === 0xd800;
    }
    return bytes;
  };
}
