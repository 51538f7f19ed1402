"""``python -m nx_stc`` is the command ``nx-stc``."""

from nx_stc._cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
