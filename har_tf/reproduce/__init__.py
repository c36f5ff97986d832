"""Recipes, their rows and their results."""
