"""Fit models to observations, and test them."""
