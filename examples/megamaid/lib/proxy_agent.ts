// On Node, `download` sends its requests through the global agents of node:http and node:https.

import http from "node:http";
import https from "node:https";
import { BlockList, isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { Agent, type AgentConnectOpts } from "agent-base";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { parseAddress } from "./address.ts";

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

/** Sends the requests of node:http or node:https through `proxy`, except those that NO_PROXY names. */
export function install(scheme: "http" | "https", proxy: string, exceptions: string): void {
  const [module, ProxyAgent] = scheme === "http" ? [http, HttpProxyAgent] : [https, HttpsProxyAgent];
  const url = parseAddress(proxy.includes("://") ? proxy : `http://${proxy}`);
  const [direct, through] = [module.globalAgent, url && new ProxyAgent(url)];
  module.globalAgent = new class extends Agent {
    override connect(request: http.ClientRequest, options: AgentConnectOpts): http.Agent {
      const agent = isExcepted(exceptions, options) ? direct : through;
      // The value is not shown, since it may hold a password.
      if (!agent) throw new Error("the proxy in the environment must be an address with the scheme http or https");
      // That agent would take the first name after two slashes for the host.
      if (agent instanceof HttpProxyAgent && request.path.startsWith("//")) request.path = `/.${request.path}`;
      // And this one would check the certificate of an IP address for the name "localhost".
      if (options.secureEndpoint) {
        options.checkServerIdentity = (_, peer) => checkServerIdentity(options.host ?? "", peer);
      }
      return agent;
    }
  }();
}
