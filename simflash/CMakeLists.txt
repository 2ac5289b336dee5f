# The simulated NOR chip.
