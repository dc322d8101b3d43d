"""The paper itself: its printed values, their recomputation, and a verdict on each.

The statistics never import this package. Misprinted formulas live here and nowhere else.
"""
