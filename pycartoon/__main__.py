import sys

from pycartoon.cli import main

sys.exit(main())
