"""The statistical checks that `make verify` runs in full, and the tests in small part."""
