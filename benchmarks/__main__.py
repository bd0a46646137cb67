import platform
import sys
from importlib import import_module

from studies.workers import cores

PARTS = {"peers": "peers", "product": "product", "random": "random_designs"}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"Choose from: {', '.join(PARTS)}")
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in sys.argv[1:] or PARTS:
        import_module(f"benchmarks.{PARTS[part]}").main()
