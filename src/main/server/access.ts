/** Who may reach the engine. */
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { textOfFile } from '../../shared/base/text-file.ts';
import { tokenProtocol } from '../../shared/contract/bridge.ts';

export interface Access {
  /** The address to listen on. */
  readonly host?: string;
  readonly token?: string;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
  /** The operator's word that something else encrypts the traffic. */
  readonly behindTunnel?: boolean;
}

const TOKEN_PATTERN = /^[\x21-\x7e]{20,200}$/;
const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** A file that is not there is made, with a new token. */
export function readToken(path: string): string {
  if (!existsSync(path)) writeFileSync(path, `${randomBytes(24).toString('base64url')}\n`, { mode: 0o600, flag: 'wx' });
  return textOfFile(readFileSync(path)).trim();
}

/** Throws unless it is safe to listen so. */
export function checkAccess({ host = '127.0.0.1', token, tls, behindTunnel }: Access): void {
  if (!isIP(host)) throw new Error('Give --host an address of this computer, or 0.0.0.0 for all of them');
  if (token !== undefined && !TOKEN_PATTERN.test(token))
    throw new Error('An access token must be 20 to 200 ASCII characters, with no spaces');
  if (host !== '127.0.0.1' && !token) throw new Error(`To listen on ${host}, give an access token with --token-file`);
  if (!LOOPBACK.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4') && !tls && !behindTunnel) {
    throw new Error(
      `On ${host} the token could be overheard. Give --tls-cert and --tls-key, or --behind-tunnel if a VPN encrypts that network`,
    );
  }
}

/**
 * Without a token, the Host header must name loopback: any other name could be a stranger's that resolves to 127.0.0.1
 * (DNS rebinding). The port is not checked, so that a tunnel works.
 */
export function isOurHost({ headers }: IncomingMessage, { token }: Access): boolean {
  return !!token || /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '');
}

/** Any web page can open a WebSocket to us, but its browser names it in the Origin header. A proxy may have added TLS. */
export function isOurPage(request: IncomingMessage, access: Access): boolean {
  const { origin, host } = request.headers;
  const schemes = access.tls ? ['https'] : access.token ? ['http', 'https'] : ['http'];
  return (
    isOurHost(request, access) &&
    schemes.some((scheme) => origin?.toLowerCase() === `${scheme}://${host?.toLowerCase()}`)
  );
}

export function hasToken({ headers }: IncomingMessage, { token }: Access): boolean {
  if (!token) return true;
  const digest = (text = ''): Buffer => createHash('sha256').update(text).digest();
  const protocols = headers['sec-websocket-protocol']?.split(',', 4) ?? [];
  return (
    timingSafeEqual(digest(headers.authorization), digest(`Bearer ${token}`)) ||
    protocols.some((protocol) => timingSafeEqual(digest(protocol.trim()), digest(tokenProtocol(token))))
  );
}
