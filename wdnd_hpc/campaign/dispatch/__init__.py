"""Hands errands to local processes or MPI ranks. It knows nothing of water."""
