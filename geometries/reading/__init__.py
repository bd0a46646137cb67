"""What people write, turned into SI: quantities, tables and TOML files. Every command reads through here."""
