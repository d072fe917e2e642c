"""From raw tables to a network: what each column means, and what each cell says."""
