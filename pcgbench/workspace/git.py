"""Running git in a workspace, whatever the user's own settings of git are."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from pcgbench.errors import PcgError

EMAIL = "pcgbench@localhost"
_SETTINGS = (
    "user.name=pcgbench",
    f"user.email={EMAIL}",
    "commit.gpgsign=false",
    "log.showSignature=false",
    f"core.hooksPath={os.devnull}",
    # A user's rule to ignore *.zip everywhere would leave the shipped model out.
    f"core.excludesFile={os.devnull}",
    "merge.renames=true",
    # A user's new file stays where the user put it.
    "merge.directoryRenames=false",
)
# Inside a git hook these would point every command at the caller's repository.
_FOREIGN = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_AUTHOR_", "GIT_COMMITTER_")


@dataclass(frozen=True)
class Git:
    folder: Path

    def attempt(self, *arguments: str | Path, **env: str) -> subprocess.CompletedProcess[bytes]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN)}
        options = [word for setting in _SETTINGS for word in ("-c", setting)]
        command = ["git", "--literal-pathspecs", *options, *map(str, arguments)]
        try:
            return subprocess.run(command, cwd=self.folder, env=inherited | env, capture_output=True)
        except FileNotFoundError as error:
            raise PcgError("A workspace needs git, which was not found. Install it.") from error

    def run(self, *arguments: str | Path, **env: str) -> str:
        done = self.attempt(*arguments, **env)
        if done.returncode:
            raise self.failure(str(arguments[0]), done)
        return os.fsdecode(done.stdout).removesuffix("\n")

    def paths(self, command: str, *arguments: str, **env: str) -> list[str]:
        """The output of a command that lists files."""
        return self.run(command, "-z", *arguments, **env).split("\0")[:-1]

    def read(self, revision: str, path: str) -> bytes | None:
        done = self.attempt("cat-file", "blob", f"{revision}:{path}")
        return None if done.returncode else done.stdout

    def failure(self, command: str, done: subprocess.CompletedProcess[bytes]) -> PcgError:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()
        return PcgError(f"`git {command}` failed in {self.folder}: {said}")
