import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TOKEN = 'made+up/token=for-the-tests';

/** The arguments of `serve` with a token and TLS, and the certificate's path. */
export function remoteArguments(dir) {
  const [token, cert, key] = ['token', 'cert.pem', 'key.pem'].map((name) => join(dir, name));
  writeFileSync(token, `${TOKEN}\r\n`);
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=shack -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  return { cert, args: ['serve', '--token-file', token, '--tls-cert', cert, '--tls-key', key] };
}
