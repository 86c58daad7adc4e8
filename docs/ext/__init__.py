"""Sphinx extensions that make the reference from the code."""
