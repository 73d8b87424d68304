// HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY. Deno and Bun obey them unasked, but Node does not.

import process from "node:process";

function variable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || "";
}

export async function useProxies(): Promise<void> {
  if (process.versions.deno || process.versions.bun) return;
  const [http, https] = ["http_proxy", "https_proxy"].map((name) => variable(name) || variable("all_proxy"));
  // The packages take a while to load.
  if (http || https) (await import("./proxy_agent.ts")).install({ http, https, exceptions: variable("no_proxy") });
}
