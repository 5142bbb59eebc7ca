"""What a tree adds to a command, on a small survey and a large one."""

import sys
from pathlib import Path

from fitting import COMMAND, whole_processes

SURVEYS = ("bristol_fish", "globalpatterns")


def main(folders):
    print("| Command | With the tree | Without | Ratio |\n|---|---|---|---|")
    for tree in (path for f in folders for name in SURVEYS for path in Path(f).glob(f"{name}.nwk")):
        for command in ("estimate", "curve", "classical"):
            bare = [*COMMAND, command, str(tree.with_suffix(".csv.gz"))]
            (ours, _), (plain, _) = whole_processes([*bare, "--tree", str(tree)], bare, runs=3)
            print(
                f"| `{command}`, {tree.stem} | {ours:.2f} s | {plain:.2f} s | {ours / plain:.2f} |"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
