"""Workspaces: copies of the pipeline and the library, each with its own git and DVC."""
