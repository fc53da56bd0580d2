"""Opened inputs in, a frozen result out. A job opens no file and draws nothing."""
