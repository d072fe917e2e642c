"""Each service's own availability: every site to any hub, or pairs one by one."""
