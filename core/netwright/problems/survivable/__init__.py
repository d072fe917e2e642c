"""The cheapest network with separate, short routes between terminals."""
