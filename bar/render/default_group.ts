// The group of the bars that name none, which all copies of this package in a process agree on.

import { processWide } from "../../runtime/current.ts";
import type { StreamName } from "../../runtime/runtime.ts";
import { stderr, stdout, streamNameOf } from "../../terminal/standard.ts";
import { Group } from "./group.ts";

/**
 * The options of the group that `Progress.default` was set to, by any copy of this package. Each other copy makes a
 * group of its own from them, since a bar works only with the code of its own copy.
 */
function assigned(): { options?: Group["options"]; stream?: StreamName | undefined } {
  return processWide("default@1", () => ({}));
}

const NOT_ASSIGNED = {};
const defaultGroups = new WeakMap<object, Group>();

export function defaultGroup(): Group {
  const { options, stream } = assigned();
  const key = options ?? NOT_ASSIGNED;
  const output = options && !stream ? options.output : stream === "stdout" ? stdout : stderr;
  if (!defaultGroups.has(key)) defaultGroups.set(key, new Group({ ...options, output }));
  return defaultGroups.get(key)!;
}

export function setDefaultGroup(group: Group): void {
  const { options, output } = group;
  defaultGroups.set(options, group);
  Object.assign(assigned(), { options, stream: output && streamNameOf(output) });
}
