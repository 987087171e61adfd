"""Readers of the files that users bring: audio, tables and archives."""
