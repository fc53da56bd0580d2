"""From the concentrated area to ranked, buildable zones. Start at ``site_plan``."""
