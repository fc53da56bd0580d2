"""Every option, declared once. Checks, help, docstrings and run.json all come from here.

Nothing heavy is imported, so that ``ugsolar --help`` is instant.
"""
