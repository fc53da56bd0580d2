"""Readers, writers and downloads: the only code that touches users' files."""
