"""The two parts as elastic bodies: stiffness, compliance on the gap, stresses and Lamé's formulas."""
