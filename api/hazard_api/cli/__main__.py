import sys

from hazard_api.cli import main

sys.exit(main())
