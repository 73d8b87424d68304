// HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY. Deno and Bun obey them unasked, but Node does not.

import process from "node:process";

function variable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || "";
}

export async function useProxies(): Promise<void> {
  if (process.versions.deno || process.versions.bun) return;
  for (const scheme of ["http", "https"] as const) {
    const proxy = variable(`${scheme}_proxy`) || variable("all_proxy");
    // The packages take a while to load.
    if (proxy) (await import("./proxy_agent.ts")).install(scheme, proxy, variable("no_proxy"));
  }
}
