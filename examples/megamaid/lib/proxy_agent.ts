// On Node, `download` sends its requests through the global agents of node:http and node:https.

import http from "node:http";
import https from "node:https";
import { BlockList, isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { Agent, type AgentConnectOpts } from "agent-base";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { parseAddress } from "./address.ts";

interface Proxies {
  readonly http: string | undefined;
  readonly https: string | undefined;
  readonly exceptions: string;
}

function isInRange(host: string, range: string): boolean {
  const [start = "", bits] = range.split("/");
  const family = isIP(host) === 6 ? "ipv6" : "ipv4";
  if (!isIP(host) || isIP(start) !== isIP(host) || !(Number(bits) <= (family === "ipv6" ? 128 : 32))) return false;
  const list = new BlockList();
  list.addSubnet(start, Number(bits), family);
  return list.check(host, family);
}

/** As in curl, a name stands for its subdomains too. */
function isExcepted(exceptions: string, { host = "", port }: AgentConnectOpts): boolean {
  return exceptions.toLowerCase().split(/[,\s]+/).some((entry) => {
    const name = entry.replace(/^\*?\.|[[\]]/g, "");
    const matches = [host, `${host}:${port}`].some((each) => `.${each}`.endsWith(`.${name}`));
    return entry === "*" || (name !== "" && matches) || isInRange(host ?? "", name);
  });
}

class Router extends Agent {
  readonly #choose: (options: AgentConnectOpts) => http.Agent;

  constructor(choose: (options: AgentConnectOpts) => http.Agent) {
    super();
    this.#choose = choose;
  }

  override connect(request: http.ClientRequest, options: AgentConnectOpts): http.Agent {
    const agent = this.#choose(options);
    // That agent would take the first name after two slashes for the host.
    if (agent instanceof HttpProxyAgent && request.path.startsWith("//")) request.path = `/.${request.path}`;
    // And this one would check the certificate of an IP address for the name "localhost".
    if (options.secureEndpoint) {
      options.checkServerIdentity = (_, peer) => checkServerIdentity(options.host ?? "", peer);
    }
    return agent;
  }
}

function route(
  module: { globalAgent: http.Agent },
  proxy: string | undefined,
  exceptions: string,
  ProxyAgent: new (url: URL) => http.Agent,
): void {
  if (!proxy) return;
  const url = parseAddress(proxy.includes("://") ? proxy : `http://${proxy}`);
  const [direct, through] = [module.globalAgent, url && new ProxyAgent(url)];
  module.globalAgent = new Router((options) => {
    if (isExcepted(exceptions, options)) return direct;
    // The value is not shown, since it may hold a password.
    if (!through) throw new Error("the proxy in the environment must be an address with the scheme http or https");
    return through;
  });
}

export function install(proxies: Proxies): void {
  route(http, proxies.http, proxies.exceptions, HttpProxyAgent);
  route(https, proxies.https, proxies.exceptions, HttpsProxyAgent);
}
