"""The parts of papers.py: a module for each paper, and what they share."""
