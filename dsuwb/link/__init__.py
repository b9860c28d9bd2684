"""The link of the paper's Section II: pulse, codes, channels, noise, the tone and the channel code."""
