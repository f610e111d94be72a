"""Run the command line as ``python -m graphcredal``."""

from graphcredal.cli import main

if __name__ == "__main__":
    main()
