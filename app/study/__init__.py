"""All SIFs together: their groups, the solver, the checks across hazards, and the proof. Pure."""
