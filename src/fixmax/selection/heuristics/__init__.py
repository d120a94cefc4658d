"""Strategies that rank the nodes once, whatever the bias."""
