"""A table file as rows of cells, before anything is known of their meaning."""
