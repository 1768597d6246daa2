"""What compiled code stands on: cached kernels, structs of arrays, vector lanes and random numbers."""
