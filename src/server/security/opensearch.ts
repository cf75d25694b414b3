import { generate } from "selfsigned";
import { parse, stringify } from "yaml";
import { ClusterError, messageOf } from "../../errors.js";
import { textFile, textOf } from "../file-tree.js";
import type { SecuritySetup, SecurityTask } from "./setup.js";

const FOLDER = "opensearch-security";
const NODE_NAME = "docs-test-node";
const ROLE = "all_access";

const SIGN_IN_WITH_PASSWORD = {
  dynamic: {
    authc: {
      basic_internal_auth_domain: {
        http_enabled: true,
        transport_enabled: true,
        order: 0,
        http_authenticator: { type: "basic", challenge: true },
        authentication_backend: { type: "intern" },
      },
    },
  },
};

/**
 * The plugin fills its index from the files in its config folder. Those that it ships have users with well-known
 * passwords, so they are replaced. The user is reserved, which no request can change: a page cannot lock docs-test out.
 */
export async function openSearchSecurity({ user, username, hash }: SecurityTask): Promise<SecuritySetup> {
  const file = (name: string, type: string, content: (own: Record<string, object>) => object) => {
    const path = `${FOLDER}/${name}.yml`;
    const own = parsed(textOf(user.files.get(path)), path);
    return [path, textFile(stringify({ _meta: { type, config_version: 2 }, ...content(own) }))] as const;
  };
  // Nodes must speak TLS to each other, even where there is only one.
  const pem = await generate([{ name: "commonName", value: NODE_NAME }], {
    algorithm: "sha256",
    extensions: [{ name: "extKeyUsage", serverAuth: true, clientAuth: true }],
  });
  return {
    settings: {
      "plugins.security.disabled": false,
      "plugins.security.ssl.transport.pemcert_filepath": `${NODE_NAME}.pem`,
      "plugins.security.ssl.transport.pemkey_filepath": `${NODE_NAME}-key.pem`,
      "plugins.security.ssl.transport.pemtrustedcas_filepath": `${NODE_NAME}.pem`,
      "plugins.security.ssl.transport.enforce_hostname_verification": false,
      "plugins.security.nodes_dn": [`CN=${NODE_NAME}`],
      "plugins.security.allow_default_init_securityindex": true,
      "plugins.security.restapi.roles_enabled": [ROLE, "security_rest_api_access"],
    },
    files: new Map([
      [`${NODE_NAME}.pem`, textFile(pem.cert)],
      [`${NODE_NAME}-key.pem`, textFile(pem.private)],
      file("config", "config", (own) => ({ config: SIGN_IN_WITH_PASSWORD, ...own })),
      file("internal_users", "internalusers", (own) => ({
        ...own,
        [username]: { hash, reserved: true, opendistro_security_roles: [ROLE] },
      })),
    ]),
    keystore: {},
  };
}

function parsed(text: string, name: string): Record<string, object> {
  try {
    return parse(text) ?? {};
  } catch (error) {
    throw new ClusterError(`${name} in cluster.configDir is not valid YAML: ${messageOf(error)}`);
  }
}
