"""Maintenance commands; the Makefile runs them."""
