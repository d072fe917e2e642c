"""What-if analysis: breaking things, ranking failures and upgrades, and comparing scenarios."""
