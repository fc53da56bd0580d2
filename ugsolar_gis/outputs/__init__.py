"""Take a job's result and write or draw it."""
