// The four kinds of parameter list that ECMA-48's control sequences take. `ending` is the intermediate byte, if there
// is one, and the final byte. Parameters come by name, for the error message.

import { checkInteger } from "../internal/check.ts";
import { CSI } from "./controls.ts";

type Named = Readonly<Record<string, number>>;

function join(mnemonic: string, parameters: Named, min: number): string {
  let joined = "";
  for (const name in parameters) {
    joined += (joined && ";") + checkInteger(`write ${mnemonic}`, name, parameters[name], min);
  }
  return joined;
}

export function counted(mnemonic: string, ending: string, count: Named): string {
  const digits = join(mnemonic, count, 0);
  // A terminal reads a count of 0 as 1.
  return digits === "0" ? "" : CSI + digits + ending;
}

export function positioned(mnemonic: string, ending: string, position: Named): string {
  return CSI + join(mnemonic, position, 1) + ending;
}

/** There is no upper limit, because terminals add selections of their own, such as `ED(3)`. */
export function selected(mnemonic: string, ending: string, selection: Named): string {
  return CSI + join(mnemonic, selection, 0) + ending;
}

export function listed(mnemonic: string, ending: string, selections: readonly number[]): string {
  for (const selection of selections) checkInteger(`write ${mnemonic}`, "each parameter", selection, 0);
  return CSI + (selections.join(";") || "0") + ending;
}
