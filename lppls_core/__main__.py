import sys

from .beyond import tools

if __name__ == "__main__":
    sys.exit(tools("cli").main())
