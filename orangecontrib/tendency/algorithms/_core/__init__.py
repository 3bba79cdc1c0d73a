"""What all methods share: input checks, limits, compiling, progress, distances and sampling."""
