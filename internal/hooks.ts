// Listeners and wrappers that can be taken off again, and that leave no trace.

/** Takes a listener or a hook away again. */
export type Undo = () => void;

export function undoAll(undos: Undo[]): Undo {
  return () => undos.forEach((undo) => undo());
}

export type Subscribe<Value> = (listener: (value: Value) => void) => Undo;

/** Any number of listeners behind one, since Node warns of a leak from the eleventh on. */
export function fanOut<Value>(subscribe: Subscribe<Value>): Subscribe<Value> {
  const listeners = new Set<(value: Value) => void>();
  let unsubscribe: Undo;
  return (listener) => {
    if (listeners.size === 0) unsubscribe = subscribe((value) => [...listeners].forEach((each) => each(value)));
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) unsubscribe();
    };
  };
}

/** Shares one hook: the first call starts it, and it is undone when every call has been. */
export function counted(start: () => Undo): () => Undo {
  const subscribe = fanOut(start);
  return () => subscribe(() => {});
}

/** Starts or undoes a hook, so that it is in place exactly while it is needed. */
export function hold(undo: Undo | undefined, isNeeded: boolean, start: () => Undo): Undo | undefined {
  return isNeeded ? undo ?? start() : void undo?.();
}

const bySignal = new WeakMap<AbortSignal, Subscribe<unknown>>();

/** Calls `listener` with the reason when a signal that has not yet aborted does. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): Undo {
  if (!signal) return () => {};
  if (!bySignal.has(signal)) {
    bySignal.set(
      signal,
      fanOut((notify) => {
        const forward = () => notify(signal.reason);
        signal.addEventListener("abort", forward);
        return () => signal.removeEventListener("abort", forward);
      }),
    );
  }
  return bySignal.get(signal)!(listener);
}

/** `"reinstalled"`: writes may have gone around a wrapper. `"unhookable"`: they will go on doing so. */
export type HookState = "intact" | "reinstalled" | "unhookable";

/** For each hook that is on, the function that puts it back if the program has replaced it. */
export const renewals: Set<() => HookState> = new Set();
/** Our wrappers that only pass calls on, because the program had wrapped them in turn when they were to go. */
const retired = new WeakSet<object>();
let areHooksOff = false;

export function withoutHooks(call: () => void): void {
  const before = areHooksOff;
  areHooksOff = true;
  try {
    call();
  } finally {
    areHooksOff = before;
  }
}

/** Puts back the hooks that the program has replaced, as a test does when it restores a mock. */
export function renewHooks(): HookState {
  let worst: HookState = "intact";
  for (const renew of renewals) {
    const state = renew();
    if (state !== "intact" && worst !== "unhookable") worst = state;
  }
  return worst;
}

function skipRetired(method: object): object {
  while (retired.has(method)) method = Object.getPrototypeOf(method);
  return method;
}

/** Replaces a method with `wrapper`, which is handed a function that makes the call as the program meant it. */
export function wrapMethod(
  target: object | undefined,
  name: string,
  wrapper: (call: () => unknown, values: unknown[], receiver: unknown) => unknown,
): Undo {
  if (typeof Reflect.get(Object(target), name) !== "function") return () => {};
  const owner = target!;
  /** Each of our wrappers, and whether the method under it is inherited. */
  const wrappers = new Map<object, boolean>();
  let onTop: unknown;

  function renew(): HookState {
    const found: unknown = Reflect.get(owner, name);
    if (found === onTop || typeof found !== "function") return "intact";
    onTop = found;
    if ([...wrappers.keys()].some((ours) => ours === found || Object.prototype.isPrototypeOf.call(ours, found))) {
      return "intact";
    }
    const isInherited = !Object.hasOwn(owner, name);
    const isNative = Function.prototype.toString.call(found).includes("[native code]");
    // Bun's `expect` takes only the mock itself.
    if (isNative && "_isMockFunction" in found && "mockRestore" in found) return (onTop = undefined, "unhookable");
    const inner = skipRetired(found);
    function wrapped(this: unknown, ...values: unknown[]): unknown {
      const method = isInherited ? Reflect.get(Object.getPrototypeOf(owner), name) : inner;
      const call = () => Reflect.apply(method, this, values);
      return areHooksOff || retired.has(wrapped) ? call() : wrapper(call, values, this);
    }
    // What the method carries stays visible: its name, a mock's record of calls, its form for `util.promisify`.
    Object.setPrototypeOf(wrapped, inner);
    for (const key of ["name", "length"]) Reflect.deleteProperty(wrapped, key);
    wrappers.set(wrapped, isInherited);
    Reflect.set(owner, name, wrapped);
    onTop = Reflect.get(owner, name);
    // The program's own function calls the one that it found, which was ours. The runtime's own does not.
    return isNative || isInherited ? "reinstalled" : "intact";
  }

  renew();
  renewals.add(renew);
  return () => {
    renewals.delete(renew);
    for (const ours of wrappers.keys()) retired.add(ours);
    const found = Reflect.get(owner, name);
    if (wrappers.get(found)) Reflect.deleteProperty(owner, name);
    else if (wrappers.has(found)) Reflect.set(owner, name, skipRetired(found));
  };
}

/** Calls `listener` as each instance of a derived class is made, however the class was imported. */
export function beforeConstruct(derived: unknown, listener: () => void): Undo {
  if (typeof derived !== "function") return () => {};
  const base: new () => object = Object.getPrototypeOf(derived);
  let isActive = true;
  // A constructor's `super()` looks the base class up each time.
  const wrapped = new Proxy(base, {
    construct(target, values, newTarget) {
      if (isActive) listener();
      return Reflect.construct(target, values, newTarget);
    },
  });
  Reflect.setPrototypeOf(derived, wrapped);
  return () => {
    isActive = false;
    if (Object.getPrototypeOf(derived) === wrapped) Reflect.setPrototypeOf(derived, base);
  };
}
