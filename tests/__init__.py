"""The tests. This file keeps a `tests` package that some dependency installs from hiding them."""
