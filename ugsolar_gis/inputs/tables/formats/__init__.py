"""The field's own formats: one small reader each, all giving a ``Sheet``."""
