"""The `firstyear` command, which may be interrupted while it is still importing."""

import sys

from firstyear.warehouse import interrupts


def main() -> None:
    try:
        with interrupts.noticed():
            from firstyear import cli

            interrupts.check()
            cli.main()
    except KeyboardInterrupt:
        print("Interrupted", file=sys.stderr)
        sys.exit(interrupts.EXIT_CODE)


if __name__ == "__main__":
    main()
