"""Adapters between Orange's Table and DistMatrix and the types that need no Orange."""
