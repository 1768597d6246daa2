"""One steady state, with the levels of the tanks and the settings of the links given."""
