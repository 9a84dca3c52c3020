"""A module for each paper that papers.py repeats, and what the scripts share."""
