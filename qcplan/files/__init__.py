"""Lifetimes in; plan files in and out."""
