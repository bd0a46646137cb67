"""Parts as tagged (r, z) outlines, and the measured form of their working surfaces."""
