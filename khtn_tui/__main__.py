import sys

from khtn_tui.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
