"""Read tables of sites and of station records. Start at ``read_table``."""
