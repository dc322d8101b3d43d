"""The names of releases 1.0 and 1.1, on top of today's fitter. Only `_moved` leads here.

Those releases wrote every model as a law with a, b and theta. A rival was a law too, with
a = 1 / scale, b = 0 and theta = shape. These modules translate to and from that form.
"""
