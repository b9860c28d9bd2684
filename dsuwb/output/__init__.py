"""Results as they leave the program: on a screen, in print, and as files and links."""
