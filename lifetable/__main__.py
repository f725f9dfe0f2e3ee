import sys

from lifetable.cli import main

sys.exit(main())
