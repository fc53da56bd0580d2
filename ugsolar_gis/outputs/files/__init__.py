"""Data files, and writing a folder of them all or nothing."""
