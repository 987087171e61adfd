"""Reading recordings, in whatever format they were saved."""
