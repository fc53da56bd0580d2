"""Entry point of ``python -m ugsolar_gis``."""

from ugsolar_gis.cli import main

if __name__ == "__main__":
    main()
