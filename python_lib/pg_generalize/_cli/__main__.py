import sys

from pg_generalize._cli.main import main

sys.exit(main())
