"""What every geographically weighted model is made of.

A `space.Space` finds neighbours; a `weighting.Weighting` turns them into blocks of weights; `moments` sums products
of columns under those weights, and `scan` does so for many bandwidths at once; `factorisation` solves the small
systems that result; `search` picks the bandwidth. Nothing here knows of tables or of any one model.
"""
