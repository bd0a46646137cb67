"""The designer: one page in the browser, served to this computer alone.

editing/    the design as text: its inputs, undo, dropped files and saving
computing/  what the worker processes do: call the public functions, and return plain values to show
page/       what the browser shows, in NiceGUI
"""
