"""Every published figure, recomputed and set beside its source. One module for each paper."""
