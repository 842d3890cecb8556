"""`Model` and `ModularCurve`: a tower and a curve as users hold them, with their points, files, exports and proof."""
