"""From the concentrated area to ranked, buildable zones. Start at ``siting``."""
