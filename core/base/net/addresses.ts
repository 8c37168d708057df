import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');
const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');

/** Whether an IP address is on the open internet. Anything that is not an address is not. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  if (address instanceof ipaddr.IPv4) return address.range() === 'unicast';
  // On an IPv6-only network, every IPv4 host resolves to such an address.
  if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(12).join('.'));
  return address.range() === 'unicast' && address.match(GLOBAL_IPV6);
}

/** An entry is a host, which allows all its ports, or a host with a port. Either may be written as a URL. */
export function isAllowedHost(url: URL, allowedHosts: readonly string[]): boolean {
  return allowedHosts.some((entry) => {
    const authority = entry.trim().replace(/^\w+:\/\/|\/.*$/g, '');
    const written = `http://${ipaddr.IPv6.isValid(authority) ? `[${authority}]` : authority}`;
    if (!URL.canParse(written) || hostOf(new URL(written)) !== hostOf(url)) return false;
    const port = written.match(/:(\d+)$/)?.[1];
    return port === undefined || Number(port) === Number(url.port || (url.protocol === 'https:' ? 443 : 80));
  });
}

/** Without an IPv6 address's brackets or a name's final dot. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$|\.$/g, '');
}
