import type { FileTree } from "../file-tree.js";
import type { Distribution } from "../node/distribution.js";
import type { Settings } from "../node/node-settings.js";
import type { UserFiles } from "../node/user-files.js";

/** A server that is to get a user who may do anything. */
export interface SecurityTask {
  readonly server: Distribution;
  readonly user: UserFiles;
  readonly username: string;
  readonly password: string;
  /** Of the password, with bcrypt. */
  readonly hash: string;
}

export interface SecuritySetup {
  /** The user's own settings win over these. */
  readonly settings: Settings;
  /** For the config folder. They hold what the user's files of these names had. */
  readonly files: FileTree;
  readonly keystore: Readonly<Record<string, string>>;
}
