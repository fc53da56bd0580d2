"""The public functions and results: keywords in, inputs opened, one job run."""
