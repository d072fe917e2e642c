"""The cheapest network that meets a reliability target."""
