"""The fluid in the gap: its properties, and its pressure for a given gap."""
