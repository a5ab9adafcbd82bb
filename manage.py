#!/usr/bin/env python
from pickweb.cli import main

if __name__ == "__main__":
    main()
