"""The functions and classes behind the package's public names."""
