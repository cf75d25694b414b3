import { randomBytes } from "node:crypto";
import { titleOf } from "../../api/product.js";
import { hasFeaturesOf, isAtLeast } from "../../api/version.js";
import type { SecurityConfig } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import type { Distribution } from "../node/distribution.js";
import type { UserFiles } from "../node/user-files.js";
import { keystoreFile } from "./keystore.js";
import type { SecuritySetup, SecurityTask } from "./setup.js";
import { xPackSecurity } from "./x-pack.js";

export interface Secured {
  /** The user's files and settings, with those that security needs. */
  readonly user: UserFiles;
  /** The header that signs in. */
  readonly authorization?: string;
  /** The server asks for it on its standard input. */
  readonly keystorePassword?: string;
}

const DEFAULT_USERNAME = "docs-test";
/** The least that bcrypt allows. The server pays for it at each sign-in that it has not cached. */
const HASH_COST = 4;

/** Gives a server a password and a keystore, if `security` asks for that. `server` lists the added plugins too. */
export async function secure(server: Distribution, user: UserFiles, security?: SecurityConfig): Promise<Secured> {
  if (security === undefined) return { user };
  const { username = DEFAULT_USERNAME, password = randomBytes(18).toString("hex"), keystorePassword } = security;
  if (keystorePassword !== undefined && !hasFeaturesOf(server, "7.7")) {
    throw new ClusterError(`${titleOf(server)} cannot open a keystore with a password. Remove keystorePassword.`);
  }
  const { hash } = await import("bcryptjs");
  // Older servers know only the first name of this algorithm. The two differ only for passwords of over 255 bytes.
  const hashed = (await hash(password, HASH_COST)).replace(/^\$2b\$/, () => "$2a$");
  const setup = await setUp({ server, user, username, password, hash: hashed });
  const keystoreName = `${server.product}.keystore`;
  if (user.files.has(keystoreName)) {
    throw new ClusterError(
      `cluster.security makes the server's keystore, and cluster.configDir has a ${keystoreName} too. Remove that ` +
        "file, and put its entries in cluster.security.keystore.",
    );
  }
  const keystore = keystoreFile(server.product, { ...setup.keystore, ...security.keystore }, keystorePassword);
  return {
    user: {
      ...user,
      settings: { ...setup.settings, ...user.settings },
      files: new Map([...user.files, ...setup.files, [keystoreName, { bytes: keystore }]]),
    },
    authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`,
    keystorePassword,
  };
}

async function setUp(task: SecurityTask): Promise<SecuritySetup> {
  const { server } = task;
  if (server.modules.includes("x-pack-security")) return xPackSecurity(task);
  if (server.product === "opensearch" && !isAtLeast(server.version, "2")) {
    throw new ClusterError(`cluster.security needs OpenSearch 2 or later, and this is ${titleOf(server)}.`);
  }
  if (server.plugins.includes("opensearch-security")) return (await import("./opensearch.js")).openSearchSecurity(task);
  const [lack, other] =
    server.product === "opensearch"
      ? ["the security plugin", ", or add opensearch-security to cluster.plugins"]
      : ["X-Pack", ""];
  throw new ClusterError(
    `cluster.security needs ${lack}, and this ${titleOf(server)} does not have it. Use the official image or ` +
      `\`distribution: full\`${other}.`,
  );
}
