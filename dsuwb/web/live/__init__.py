"""The live loop: from a viewer's poll to the parts of the page that have changed."""
