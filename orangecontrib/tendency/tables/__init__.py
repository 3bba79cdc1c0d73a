"""Orange tables and distance matrices to arrays and back. Imports no Qt."""
