/**
 * What the cameras share: a login, and a certificate.
 * @module
 */
import { Buffer } from "node:buffer";
import { succeed } from "../../support/system.ts";

/** A certificate and its key, in PEM, and the path of the certificate. */
export interface Identity {
  readonly cert: string;
  readonly key: string;
  readonly path: string;
}

/** The password of the user `admin`, and the certificate of a camera that uses TLS. */
export interface Credentials {
  password?: string;
  readonly identity?: Identity;
}

/** Checks logins, and counts the wrong ones, as a camera does before it locks an account. */
export class Doorman {
  wrongLogins = 0;

  constructor(readonly credentials: Credentials) {}

  /** Whether a request with this `Authorization` may come in. */
  admits(header?: string | null): boolean {
    const { password } = this.credentials;
    if (password === undefined) return true;
    const isRight = header === `Basic ${Buffer.from(`admin:${password}`).toString("base64")}`;
    if (header && !isRight) this.wrongLogins++;
    return isRight;
  }
}

/** Makes a certificate for a name or an address, which signs itself unless it has an `issuer`. */
export async function certify(path: string, name: string, issuer?: Identity): Promise<Identity> {
  const openssl = (...args: string[]) => succeed("openssl", args);
  const request = ["req", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"];
  const own = ["-subj", `/CN=${name}`, "-keyout", `${path}.key`];
  if (issuer) {
    await Deno.writeTextFile(
      `${path}.ext`,
      `subjectAltName=${/^\d/.test(name) ? "IP" : "DNS"}:${name}`,
    );
    await openssl(...request, ...own, "-out", `${path}.csr`);
    await openssl(
      ...["x509", "-req", "-in", `${path}.csr`, "-extfile", `${path}.ext`, "-out", path],
      ...["-CA", issuer.path, "-CAkey", `${issuer.path}.key`, "-set_serial", "1"],
    );
  } else await openssl(...request, ...own, "-x509", "-out", path);
  return { path, cert: Deno.readTextFileSync(path), key: Deno.readTextFileSync(`${path}.key`) };
}
