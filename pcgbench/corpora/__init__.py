"""One reader per corpus, all giving the same record table."""
